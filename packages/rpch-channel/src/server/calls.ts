import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { codeOf, explain } from '@wayleave/core';
import { Association, cutShort, FaultStatus, pduLength, PduSplitter, refuseRts, RpcFault } from '@wayleave/core/rpch';
import type { Call } from '@wayleave/core/rpch';
import { BAD_STUB_DATA, ContextHandles, type LoginStep } from '@wayleave/core/rpch/internal';
import { closeWith, type Session } from '@wayleave/net';
import type { CallContext, RpcInterface } from './interface.ts';

/** At either of these, nothing more is read until a call ends. */
const MAX_RUNNING_CALLS = 64;
const MAX_RUNNING_BYTES = 1024 * 1024;

export interface CallOptions {
  interfaces: readonly RpcInterface[];
  group: number;
  maxCallBytes: number;
  signsFaults?: boolean | undefined;
  logIn?: ((message: Buffer) => LoginStep) | undefined;
  statistics?: { calls: number; pdusIn: number };
}

/** Serves one client's DCE/RPC calls until it has gone. */
export function serveCalls(session: Session, options: CallOptions): Promise<void> {
  return new CallServer(session, options).serve();
}

class CallServer {
  readonly #session: Session;
  readonly #association: Association<RpcInterface>;
  readonly #statistics: { calls: number; pdusIn: number };
  readonly #handles = new Map<RpcInterface, ContextHandles>();
  readonly #gone = new AbortController();
  #runningCalls = 0;
  #runningBytes = 0;
  #wake = (): void => {};

  constructor(session: Session, { interfaces, statistics = { calls: 0, pdusIn: 0 }, ...options }: CallOptions) {
    const concurrent = interfaces.some((each) => each.concurrent);
    this.#session = session;
    this.#association = new Association(interfaces, { ...options, concurrent });
    this.#statistics = statistics;
    setMaxListeners(0, this.#gone.signal);
    session.connection.once('close', () => {
      this.#gone.abort();
      this.#wake();
    });
  }

  async serve(): Promise<void> {
    const { connection } = this.#session;
    const runs: Buffer[] = [];
    const splitter = new PduSplitter({ rpc: (run) => runs.push(run), rts: refuseRts });
    try {
      for await (const chunk of connection.iterator({ destroyOnReturn: false })) {
        splitter.push(chunk as Buffer);
        for (const run of runs.splice(0)) {
          for (let at = 0; at < run.length && connection.writable; at += pduLength(run, at)) {
            await this.#receive(run.subarray(at, at + pduLength(run, at)));
          }
        }
      }
      if (splitter.inMidPdu) throw cutShort('in mid-PDU');
      this.#gone.abort();
      await this.#until(() => this.#runningCalls === 0);
      if (connection.writable) connection.end();
    } finally {
      for (const [{ uuid }, handles] of this.#handles) handles.runDown((error) => this.#logFailure(error, uuid));
    }
  }

  async #receive(pdu: Buffer): Promise<void> {
    this.#statistics.pdusIn++;
    const outcome = this.#association.receive(pdu);
    const { loginFailure } = this.#association;
    if (loginFailure) this.#session.report(loginFailure);
    if (!outcome) return;
    if (Buffer.isBuffer(outcome)) {
      return loginFailure ? void closeWith(this.#session.connection, outcome) : this.#write(outcome);
    }
    this.#statistics.calls++;
    if (!outcome.target.concurrent) return this.#answer(outcome);
    this.#runningCalls++;
    this.#runningBytes += outcome.input.length;
    void this.#answer(outcome).then(() => {
      this.#runningCalls--;
      this.#runningBytes -= outcome.input.length;
      this.#wake();
    });
    await this.#until(() => this.#runningCalls < MAX_RUNNING_CALLS && this.#runningBytes < MAX_RUNNING_BYTES);
  }

  async #until(holds: () => boolean): Promise<void> {
    while (!holds() && !this.#session.connection.closed) await new Promise<void>((wake) => (this.#wake = wake));
  }

  /** Nothing may come between making a response and writing it, since signatures are numbered. */
  async #answer(call: Call<RpcInterface>): Promise<void> {
    const { target, input } = call;
    const user = this.#association.login?.user;
    const operation = target.operations[call.operation];
    if (target.requiresLogin && user === undefined) return this.#write(call.fault(FaultStatus.accessDenied));
    if (!operation) return this.#write(call.fault(FaultStatus.unknownOperation));
    const handles = this.#handles.get(target) ?? new ContextHandles(randomBytes);
    this.#handles.set(target, handles);
    let isAnswered = false;
    const send = async (part: Buffer): Promise<void> =>
      isAnswered ? undefined : this.#write(call.respondInPart(part));
    const context: CallContext = { user, handles, signal: this.#gone.signal, send };
    let reply: Buffer;
    try {
      reply = call.respond(await operation(input, this.#session.connection.origin, context));
    } catch (error) {
      reply = call.fault(this.#statusOf(error, call));
    }
    isAnswered = true;
    return this.#write(reply);
  }

  #statusOf(error: unknown, { target, operation }: Call<RpcInterface>): number {
    if (error instanceof RpcFault) return error.status;
    if (codeOf(error) === BAD_STUB_DATA) return FaultStatus.badStubData;
    this.#logFailure(error, target.uuid, operation);
    return FaultStatus.unspecified;
  }

  #logFailure(error: unknown, uuid: string, operation?: number): void {
    const fields = { code: 'RPC_CALL_FAILED', interface: uuid, operation };
    this.#session.log.error(fields, `a call failed: ${explain(error)}`);
  }

  #write(pdus: Buffer): Promise<void> {
    const { connection } = this.#session;
    return new Promise((resolve) => (connection.writable ? connection.write(pdus, () => resolve()) : resolve()));
  }
}
