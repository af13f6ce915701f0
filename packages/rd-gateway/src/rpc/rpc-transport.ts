import { LIFETIME_RANGE } from '@wayleave/core/rpch';
import { SessionTable, type CloseOptions, type Dialer, type Session, type SessionOptions } from '@wayleave/net';
import { Users } from '@wayleave/rpch-channel';
import { inboundRole, outboundRole, proxyService, serverEndpoint } from '@wayleave/rpch-channel/internal';
import type { Parts } from '../parts.ts';
import { serveGatewayCalls } from './gateway-calls.ts';
import { LoopEnd } from './loop.ts';

/** Where clients believe the gateway's RPC server to be. */
const SERVER = 'localhost:3388';
const HOLD_REFUSAL_MS = 10_000;
/** A proxy without users would be open to all. */
const NOBODY = new Users('');

export interface RpcTransport {
  /** A client's HTTP request for a channel. */
  serveClient(session: Session): Promise<void>;
  /** The connection of a proxy in another process. */
  serveProxy(session: Session): Promise<void>;
  close(how: CloseOptions | undefined, listenersClosed: Promise<unknown>): Promise<void>;
}

/** Both proxies and the server of RPC over HTTP, joined inside this process. */
export function rpcTransport(options: SessionOptions, parts: Parts): RpcTransport {
  const server = serverEndpoint(options, (session) => serveGatewayCalls(session, parts));
  // Not in the monitor, which counts the same bytes at the clients' connections.
  const loops = new SessionTable({
    ...options,
    monitor: undefined,
    maxPerClient: undefined,
    maxRatePerClient: undefined,
  });
  const dial: Dialer = async () => {
    const end = new LoopEnd();
    loops.serve(end.peer, (session) => server.accept(session));
    return end;
  };
  const proxy = proxyService(
    [inboundRole(), outboundRole()],
    {
      ...options,
      users: () => parts.logins.users() ?? NOBODY,
      auth: ['ntlm'],
      allow: [SERVER],
      map: [`*=${SERVER}`],
      // FreeRDP does not survive the replacement of a channel, and reads its length as a signed 32-bit number.
      lifetime: LIFETIME_RANGE.max - 1,
      dial,
    },
    { limiter: parts.logins.limiter, holdRefusalMs: HOLD_REFUSAL_MS },
  );
  return {
    serveClient: (session) => proxy.serve(session),
    serveProxy: (session) => server.accept(session),
    async close(how, listenersClosed) {
      await Promise.all([listenersClosed, server.close(how), loops.close(how)]);
      proxy.close();
    },
  };
}
