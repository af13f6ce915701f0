import { randomBytes } from 'node:crypto';
import { Duplex } from 'node:stream';
import { WayleaveError, type Timer } from '@wayleave/core';
import { cancelsWait, decodeAuthorize, decodeCreateChannel, decodeCreateTunnel } from '@wayleave/core/rdg/internal';
import { decodeSend, encodeAuthorized, encodeTunnelCreated, Farewell } from '@wayleave/core/rdg/internal';
import { GATEWAY_INTERFACE, Refusal, statusOf } from '@wayleave/core/rdg/internal';
import { FaultStatus, RpcFault, u32 } from '@wayleave/core/rpch';
import type { NtlmLogin } from '@wayleave/core/rpch/internal';
import { asConnection, closeWith, type Session } from '@wayleave/net';
import { passwordLogin, serveCalls, type CallContext, type Operation } from '@wayleave/rpch-channel/internal';
import type { Parts } from '../parts.ts';
import { identityOf, LAST_BYTES_MS, Tunnel } from '../tunnel.ts';

const MAX_CALL_BYTES = 128 * 1024;
/** The connection timer of 3.2.4.1. */
const PIPE_TIMEOUT_MS = 30_000;
/** How long a client gets to close its handles once its tunnel has ended. */
const FAREWELL_MS = 5000;
const NOT_CONNECTED = 0x4e3;
const CALL_CANCELLED = 0x8007_071a;
const NULL_POINTER = 0;
const OK = 0;

/** The calls of one RPC connection (MS-TSGU 3.2.6), which carries one tunnel. */
export async function serveGatewayCalls(session: Session, { clock, tunnels, logins }: Parts): Promise<void> {
  const tunnel = new Tunnel(tunnels, session, 'rpc');
  const acceptor = passwordLogin(logins, session.connection);
  let id = 0;
  let desktopEnded = false;
  let timer: Timer | undefined;
  let pipe: Duplex | undefined;
  let pipeHasRoom: (() => void)[] = [];
  let endWait: (() => void) | undefined;
  let login: NtlmLogin | undefined;

  const releaseSenders = (): void => {
    for (const release of pipeHasRoom) release();
    pipeHasRoom = [];
  };

  function createTunnel(input: Buffer, { handles }: CallContext): Buffer {
    const capabilities = decodeCreateTunnel(input);
    if (login) tunnel.logIn(identityOf(login));
    id = tunnel.create(capabilities);
    return encodeTunnelCreated(handles.open('tunnel'), id, capabilities, randomBytes(16));
  }

  /** We have no messages, so a wait lasts until it is cancelled. */
  async function waitForMessage(input: Buffer): Promise<Buffer> {
    const cancels = cancelsWait(input);
    if (cancels === (endWait === undefined) || tunnel.signal.aborted)
      return u32(NULL_POINTER, FaultStatus.accessDenied);
    if (cancels) endWait?.();
    else await new Promise<void>((resolve) => (endWait = resolve));
    endWait = undefined;
    return u32(NULL_POINTER, cancels ? OK : CALL_CANCELLED);
  }

  async function createChannel(input: Buffer, { handles }: CallContext): Promise<Buffer> {
    await tunnel.reach(decodeCreateChannel(input));
    timer = clock.after(PIPE_TIMEOUT_MS, () => tunnel.end(new Refusal('RDG_NO_PIPE', 'the client asked for no data')));
    return Buffer.concat([handles.open('channel'), u32(id, OK)]);
  }

  /** One endless response holds all that the desktop sends, and its last fragment says why it ended. */
  async function receivePipe(_input: Buffer, call: CallContext): Promise<Buffer> {
    if (pipe) return u32(FaultStatus.accessDenied);
    timer?.cancel();
    const client = new Duplex({
      read: releaseSenders,
      write: (chunk: Buffer, _encoding, done) => void call.send(chunk).then(() => done()),
      final(done) {
        desktopEnded = !client.readableEnded;
        endPipe();
        done();
      },
    });
    pipe = client;
    await tunnel.carry(asConnection(client, session.connection.origin));
    const { errored } = client;
    return u32(errored || desktopEnded ? statusOf(errored, Farewell.byDesktop) : Farewell.byClient);
  }

  let pipeEnded = false;
  function endPipe(): void {
    if (!pipeEnded) pipe?.push(null);
    pipeEnded = true;
    tunnel.clientLeft();
  }

  async function send(input: Buffer): Promise<Buffer> {
    const data = decodeSend(input);
    if (!pipe || pipeEnded || pipe.destroyed) return u32(NOT_CONNECTED);
    if (data.length > 0 && !pipe.push(data)) await new Promise<void>((resolve) => pipeHasRoom.push(resolve));
    return u32(OK);
  }

  /** What the client has sent still reaches the desktop. */
  const leave = (): void => (pipe ? endPipe() : tunnel.end());

  function close(input: Buffer, { handles }: CallContext): Buffer {
    leave();
    if (tunnel.signal.aborted) hangUpSoon();
    return Buffer.concat([handles.close(input), u32(OK)]);
  }

  /** FreeRDP ignores a refusal in a call's result and hangs, so each is a fault. */
  function operation(
    handle: 'tunnel' | 'channel' | undefined,
    run: (input: Buffer, call: CallContext) => Buffer | Promise<Buffer>,
  ): Operation {
    return async (input, _client, call) => {
      if (handle && call.handles.get(input) !== handle) throw new RpcFault(FaultStatus.contextMismatch);
      if (!handle) call.signal.addEventListener('abort', leave);
      try {
        return await run(input, call);
      } catch (error) {
        tunnel.end(error);
        throw error instanceof Refusal ? new RpcFault(error.status) : error;
      }
    };
  }

  function hangUpSoon(): void {
    timer?.cancel();
    timer = clock.after(FAREWELL_MS, () => void closeWith(session.connection, undefined, clock));
  }

  function giveUp(): void {
    const message = "the client did not confirm the desktop's last bytes";
    session.report(new WayleaveError('CONNECTION_CUT', message, { fault: 'network' }));
    void closeWith(session.connection, undefined, clock);
  }

  tunnel.signal.addEventListener('abort', () => {
    endWait?.();
    releaseSenders();
    timer?.cancel();
    if (session.connection.destroyed) return;
    // The last bytes may still be in the proxies, which need this connection for the client's acknowledgements.
    if (desktopEnded) timer = clock.after(LAST_BYTES_MS, giveUp);
    else hangUpSoon();
  });
  session.connection.once('close', () => {
    if (!pipeEnded || session.connection.errored) tunnel.end(session.connection.errored ?? undefined);
    timer?.cancel();
  });

  const operations = [
    undefined,
    operation(undefined, createTunnel),
    operation('tunnel', (input) => encodeAuthorized(tunnel.authorize(decodeAuthorize(input)))),
    operation('tunnel', waitForMessage),
    operation('tunnel', createChannel),
    undefined,
    operation('channel', close),
    operation('tunnel', close),
    operation('channel', receivePipe),
    operation('channel', send),
  ];
  await serveCalls(session, {
    interfaces: [{ ...GATEWAY_INTERFACE, operations, concurrent: true, requiresLogin: true }],
    group: 1,
    signsFaults: true,
    maxCallBytes: MAX_CALL_BYTES,
    logIn(message) {
      const step = acceptor.step(message);
      login = step.login;
      return step;
    },
  });
}
