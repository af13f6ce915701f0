import type { Parser } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { decodeRts, LEGACY_BANNER, parsePdu, pduType, PduType, readRts, ServerTable } from '@wayleave/core/rpch';
import type { RtsPdu } from '@wayleave/core/rpch';
import { DEFAULT_MAX_CONNECTIONS, listen, readMessage, SessionTable, systemClock } from '@wayleave/net';
import type { ListenOptions, Origin, Server, ServerOptions, Session } from '@wayleave/net';
import { channelSettings, ConnectionWire, VirtualConnection, type SettingsOptions } from '@wayleave/rpch-channel';
import type { RpcService } from './service.ts';
import { stubService } from './stub.ts';

export interface RpcServerOptions extends ServerOptions, SettingsOptions<'window' | 'setupTimeoutMs'> {
  /** By default, a stub with the management and echo interfaces. */
  service?: RpcService | undefined;
  /** The protocol has no login between proxy and server, so listening beyond loopback takes this. */
  allowAnonymous?: boolean | undefined;
}

/** Takes a first RTS PDU, which means v2. An RPC PDU means v1, and is left for the service. */
const parseGreeting: Parser<RtsPdu | undefined> = (bytes) => {
  const pdu = parsePdu(bytes);
  if (!pdu) return undefined;
  return pduType(bytes) === PduType.rts ? { ...pdu, value: decodeRts(pdu.value) } : { value: undefined, length: 0 };
};

export function serverListenOptions(options: RpcServerOptions): ListenOptions {
  const hint = 'listen on loopback, or let only the proxies reach it and pass --allow-anonymous';
  // A proxy brings many clients, so limits for one client hold for the virtual connections alone.
  const unlimited = { ...options, maxPerClient: undefined, maxRatePerClient: undefined };
  return { ...unlimited, schemes: ['tcp'], loopbackOnly: options.allowAnonymous ? undefined : hint };
}

/**
 * Each takes two of the proxies' connections, and only once it is open is its client known. So these run out first,
 * and leave a newcomer the connections that it needs to displace the client that holds most.
 */
function virtualCapacity({ maxConnections = DEFAULT_MAX_CONNECTIONS }: RpcServerOptions): number {
  return Math.max(Math.floor(maxConnections / 2) - Math.ceil(maxConnections / 64), 1);
}

/** The server of both dialects, which proxies dial. */
export async function createRpcServer(options: RpcServerOptions): Promise<Server & AsyncDisposable> {
  const { clock = systemClock, idleTimeoutMs = 0, service = stubService(), monitor } = options;
  const serve = (session: Session): Promise<void> => service(session, { clock, idleTimeoutMs });
  // A virtual connection outlives the proxies' connections that carry it, so it has a session of its own.
  const virtualSessions = new SessionTable({ ...options, maxConnections: virtualCapacity(options) });
  let reached: Origin['local'];
  let recycled = 0;

  const table = new ServerTable({ ...channelSettings(options), clock }, (start) => {
    const connection = new VirtualConnection('server', start);
    connection.once('open', () => {
      const host = connection.machine.client;
      connection.origin = { remote: host === undefined ? undefined : { host, port: 0 }, local: reached };
      virtualSessions.serve(connection, serve);
    });
  });

  const listener = await listen(serverListenOptions(options), async (connection, session) => {
    connection.write(LEGACY_BANNER);
    const first = await readMessage(connection, parseGreeting);
    if (!first) return serve(session);
    reached = connection.origin.local;
    session.details = { channel: (readRts(first, 'CONN/B2') ?? readRts(first, 'IN_R1/A2')) ? 'IN' : 'OUT' };
    table.admit(first, ConnectionWire.over(connection, clock));
    session.established();
    if (readRts(first, 'IN_R1/A2') ?? readRts(first, 'OUT_R1/A4')) recycled++;
  });

  monitor?.gauge('rpch_virtual_connections', 'Virtual connections, open or opening', () => table.size);
  monitor?.counter('rpch_recycled_across_total', 'Channels moved to another proxy (IN_R1, OUT_R1)', () => recycled);
  return disposable<Server>({
    endpoints: listener.endpoints,
    async close(how) {
      await Promise.all([listener.close(how), virtualSessions.close(how)]);
    },
  });
}
