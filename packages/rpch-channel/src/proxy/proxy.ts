import { createHash } from 'node:crypto';
import { codeOf, formatAddress, WayleaveError, type HostPort } from '@wayleave/core';
import { formatHead, type RequestHead } from '@wayleave/core/http';
import { disposable } from '@wayleave/core/internal';
import { decodeRts, formatRpcError, parseBanner, parsePdu, RpcError } from '@wayleave/core/rpch';
import type { ChannelRequest, Connect, Cookie, RtsPdu } from '@wayleave/core/rpch';
import { AllowList, closeWith, dialTcp, dialWithHandshake, listen, readMessage, restrictTo } from '@wayleave/net';
import { systemClock, type Connection, type Dialer, type Server, type Session } from '@wayleave/net';
import { ConnectionWire } from '../connection-wire.ts';
import { channelSettings } from '../settings.ts';
import { FailureLimiter } from './failure-limiter.ts';
import { admit, type Admitted } from './http-front.ts';
import { clientIp, type LoginRules } from './login.ts';
import { proxyListenOptions, type ProxyOptions } from './options.ts';
import { ServerMap } from './server-map.ts';

/** One half of a proxy: the inbound role or the outbound one. */
export interface ProxyRole {
  readonly direction: 'in' | 'out';
  /** How many virtual connections it has a part in. */
  size(): number;
  admit(first: RtsPdu, request: ChannelRequest, http: { head: RequestHead; client: string }): Connect | undefined;
}

/** Serves these roles on the same listeners. */
export async function createProxy(
  roles: readonly ProxyRole[],
  options: ProxyOptions,
): Promise<Server & AsyncDisposable> {
  const service = proxyService(roles, options);
  const listener = await listen(proxyListenOptions(options), (_connection, session) => service.serve(session));
  return disposable<Server>({
    endpoints: listener.endpoints,
    async close(closeOptions) {
      await listener.close(closeOptions);
      service.close();
    },
  });
}

/** A proxy without listeners. Close it once its sessions have ended. */
export function proxyService(
  roles: readonly ProxyRole[],
  options: Omit<ProxyOptions, 'listen'>,
  shared: Partial<Pick<LoginRules, 'limiter' | 'holdRefusalMs'>> = {},
): { serve(session: Session): Promise<void>; close(): void } {
  const { clock = systemClock, users, monitor, bindCookies = true } = options;
  const settings = channelSettings(options);
  const map = new ServerMap(options.map ?? []);
  const restricted = restrictTo(new AllowList(options.allow), options.resolve)(options.dial ?? dialTcp);
  const byMethod = new Map(roles.map((role) => [role.direction === 'in' ? 'RPC_IN_DATA' : 'RPC_OUT_DATA', role]));
  const methods = [...byMethod.keys(), ...(options.v1 ? ['RPC_CONNECT'] : [])];
  const rules: LoginRules = {
    users: typeof users === 'function' ? users : () => users,
    schemes: options.auth?.length ? options.auth : ['ntlm', 'basic'],
    takesCertificates: options.clientCa !== undefined,
    requireChannelBinding: options.requireChannelBinding,
    limiter: new FailureLimiter(clock),
    clock,
    ...shared,
  };
  /** These outlast a client's connection whenever a channel is recycled. */
  const serverLegs = new Set<Connection>();
  let adopted = 0;

  /** A failure is answered as 2.1.2.1.3 says, and gives nothing. */
  async function reach(session: Session, dialer: Dialer, server: HostPort): Promise<Connection | undefined> {
    try {
      return await session.dial(dialer, map.resolve(server));
    } catch (error) {
      session.report(error);
      const code = codeOf(error) === 'TARGET_FORBIDDEN' ? RpcError.accessDenied : RpcError.serverUnavailable;
      await closeWith(session.connection, formatRpcError(code), clock);
      return undefined;
    }
  }

  async function serveChannel(session: Session, role: ProxyRole, admitted: Admitted): Promise<void> {
    const { head, user, server, contentLength } = admitted;
    const { connection } = session;
    const first = decodeRts(await readMessage(connection, parsePdu));
    const request: ChannelRequest = {
      wire: ConnectionWire.over(connection, clock),
      owner: JSON.stringify([user, server.host.toLowerCase(), server.port]),
      contentLength: contentLength - first.bytes.length,
      serverCookie: bindCookies && user ? (cookie) => boundCookie(cookie, user) : undefined,
      settings,
      clock,
    };
    const connect = role.admit(first, request, { head, client: clientIp(connection) });
    session.established();
    if (!connect) {
      adopted++;
      return;
    }
    const leg = await reach(session, restricted, server);
    if (!leg) return;
    serverLegs.add(leg.once('close', () => serverLegs.delete(leg)));
    connect(ConnectionWire.over(leg, clock));
  }

  /** The mixed proxy of 3.1.2. */
  async function serveV1(session: Session, { server }: Admitted): Promise<void> {
    const pastBanner: Dialer = (target, dialOptions) =>
      dialWithHandshake(restricted, target, dialOptions, (leg) => readMessage(leg, parseBanner).then(() => leg));
    const leg = await reach(session, pastBanner, server);
    if (!leg) return;
    session.connection.write(formatHead('HTTP/1.1 200 OK'));
    await session.pump(leg);
  }

  async function serve(session: Session): Promise<void> {
    const { connection } = session;
    const admitted = await admit(session, methods, rules);
    if (!admitted) return;
    const { head, user, server } = admitted;
    connection.origin = { ...connection.origin, identity: user || undefined };
    session.details = { method: head.method, server: formatAddress(server), ...(user && { user }) };
    const role = byMethod.get(head.method);
    await (role ? serveChannel(session, role, admitted) : serveV1(session, admitted));
  }

  for (const role of roles) {
    const { direction } = role;
    monitor?.gauge(`rpch_${direction}_channels`, `Virtual ${direction.toUpperCase()} channels`, () => role.size());
  }
  monitor?.counter('rpch_recycled_in_place_total', 'Channels replaced on this proxy (IN_R2, OUT_R2)', () => adopted);
  return {
    serve,
    close() {
      const stopping = new WayleaveError('SHUTTING_DOWN', 'the proxy is shutting down', { fault: 'local' });
      for (const leg of serverLegs) leg.destroy(leg.writableFinished ? undefined : stopping);
    },
  };
}

/** Under another user's name the same cookie reaches the server as a different one, which it does not know. */
function boundCookie(cookie: Cookie, user: string): Cookie {
  return createHash('sha256').update(cookie).update(user).digest('hex').slice(0, 32);
}
