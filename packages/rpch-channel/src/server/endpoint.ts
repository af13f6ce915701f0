import type { Parser } from '@wayleave/core';
import { decodeRts, LEGACY_BANNER, parsePdu, pduType, PduType, readRts, ServerTable } from '@wayleave/core/rpch';
import type { RtsPdu } from '@wayleave/core/rpch';
import { DEFAULT_MAX_CONNECTIONS, readMessage, SessionTable, systemClock } from '@wayleave/net';
import type { CloseOptions, Origin, Session, SessionOptions } from '@wayleave/net';
import { ConnectionWire } from '../connection-wire.ts';
import { channelSettings, type SettingsOptions } from '../settings.ts';
import { VirtualConnection } from '../virtual-connection.ts';

/** Takes a first RTS PDU, which means v2. An RPC PDU means v1, and is left for the service. */
const parseGreeting: Parser<RtsPdu | undefined> = (bytes) => {
  const pdu = parsePdu(bytes);
  if (!pdu) return undefined;
  return pduType(bytes) === PduType.rts ? { ...pdu, value: decodeRts(pdu.value) } : { value: undefined, length: 0 };
};

/**
 * Each takes two of the proxies' connections, and only once it is open is its client known. So these run out first,
 * and leave a newcomer the connections that it needs to displace the client that holds most.
 */
function virtualCapacity({ maxConnections = DEFAULT_MAX_CONNECTIONS }: SessionOptions): number {
  return Math.max(Math.floor(maxConnections / 2) - Math.ceil(maxConnections / 64), 1);
}

/** A server of both dialects without listeners. `accept` takes proxies' connections, and `serve` gets each client. */
export function serverEndpoint(
  options: SessionOptions & SettingsOptions,
  serve: (session: Session) => Promise<void>,
): { accept(session: Session): Promise<void>; close(how?: CloseOptions): Promise<void> } {
  const { clock = systemClock, monitor } = options;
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

  async function accept(session: Session): Promise<void> {
    const { connection } = session;
    connection.write(LEGACY_BANNER);
    const first = await readMessage(connection, parseGreeting);
    if (!first) return serve(session);
    reached = connection.origin.local;
    session.details = { channel: (readRts(first, 'CONN/B2') ?? readRts(first, 'IN_R1/A2')) ? 'IN' : 'OUT' };
    table.admit(first, ConnectionWire.over(connection, clock));
    session.established();
    if (readRts(first, 'IN_R1/A2') ?? readRts(first, 'OUT_R1/A4')) recycled++;
  }

  monitor?.gauge('rpch_virtual_connections', 'Virtual connections, open or opening', () => table.size);
  monitor?.counter('rpch_recycled_across_total', 'Channels moved to another proxy (IN_R1, OUT_R1)', () => recycled);
  return { accept, close: (how) => virtualSessions.close(how) };
}
