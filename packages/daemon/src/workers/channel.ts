import type { Socket } from 'node:net';
import { codeOf, explain, WayleaveError } from '@wayleave/core';
import type { BoundEndpoint, ServerOptions } from '@wayleave/net';
import type { DaemonStatus } from '../control/messages.ts';
import type { InheritedSocket } from '../systemd/activation.ts';

export type Intake = NonNullable<ServerOptions['intake']>;

/** One try of the first process to listen. A worker goes through the same tries in the same order. */
export interface Binding {
  wanted: string;
  /** Missing if it failed. */
  endpoint?: BoundEndpoint;
}

/** What a worker must arrive at too, to be the same role. */
export interface Setup {
  bindings: Binding[];
  link: string | undefined;
  inherited: InheritedSocket[];
}

/** What a worker does for the first process. */
export interface WorkerCalls {
  start(setup: Setup): Promise<void>;
  accept(handOver: { serial: number; binding: number }, socket?: Socket): void;
  status(listed: number): Promise<DaemonStatus>;
  closeConnection(id: string): Promise<boolean>;
  reload(): Promise<void>;
  stop(drainMs: number): void;
}

/** What the first process does for a worker. */
export interface FirstCalls {
  /** The worker now listens to its channel. */
  hello(): void;
  /** Its connections by binding, once it had been handed the one with this serial number. */
  load(report: { serial: number; open: number[] }): void;
  /** Why it cannot serve, or nothing once it can. */
  health(report: { problem: string | undefined }): void;
  ask(request: { name: string; question: unknown }): Promise<unknown>;
}

type Calls<T> = { [Name in keyof T]: (argument: never, socket?: Socket) => unknown };

type Message =
  | { call: string; argument: unknown; id?: number }
  | { id: number; result?: unknown; error?: { code: string; message: string } };

interface Port {
  send?(message: Message, socket: Socket | undefined, options: { keepOpen: true }, sent: () => void): unknown;
  on(event: 'message', listener: (message: Message, socket?: Socket) => void): unknown;
  on(event: 'disconnect', listener: () => void): unknown;
}

/** Calls between two processes, over Node's IPC channel. Arguments and results travel as JSON. */
export class Channel<Theirs extends Calls<Theirs>, Ours extends Calls<Ours>> {
  readonly #port: Port;
  readonly #waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  #lastId = 0;
  #gone = false;

  constructor(port: Port, ours: Ours) {
    this.#port = port;
    port.on('message', (message, socket) => {
      if (!('call' in message)) return this.#settle(message);
      const run = (): unknown => ours[message.call as keyof Ours](message.argument as never, socket);
      if (message.id === undefined) run();
      else void this.#answer(message.id, run);
    });
    port.on('disconnect', () => {
      this.#gone = true;
      for (const id of this.#waiting.keys()) this.#settle({ id, error: GONE });
    });
  }

  /** Expects no answer. `sent` is called once the socket may be closed on this side. */
  tell<Name extends keyof Theirs & string>(
    call: Name,
    argument: Parameters<Theirs[Name]>[0],
    socket?: Socket,
    sent?: () => void,
  ): void {
    this.#send({ call, argument }, socket, sent);
  }

  ask<Name extends keyof Theirs & string>(
    call: Name,
    argument: Parameters<Theirs[Name]>[0],
  ): Promise<Awaited<ReturnType<Theirs[Name]>>> {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#waiting.set(id, { resolve, reject });
      if (this.#gone) this.#settle({ id, error: GONE });
      else this.#send({ call, argument, id });
    });
  }

  async #answer(id: number, run: () => unknown): Promise<void> {
    try {
      this.#send({ id, result: await run() });
    } catch (error) {
      this.#send({ id, error: { code: codeOf(error) ?? 'BUG', message: explain(error) } });
    }
  }

  #settle({ id, result, error }: Exclude<Message, { call: string }>): void {
    const waiting = this.#waiting.get(id);
    this.#waiting.delete(id);
    if (error) waiting?.reject(new WayleaveError(error.code, error.message, { fault: 'local' }));
    else waiting?.resolve(result as never);
  }

  // A failure to send means that the other process has gone, which `disconnect` tells.
  #send(message: Message, socket?: Socket, sent = (): void => {}): void {
    this.#port.send?.(message, socket, { keepOpen: true }, sent);
  }
}

const GONE = { code: 'WORKER_GONE', message: 'another process of this role has ended' };
