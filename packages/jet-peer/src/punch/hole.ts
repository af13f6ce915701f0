// TCP simultaneous open. Each peer dials the other from a port whose outside address the relay has told it.
import { codeOf, formatAddress, parseHostPort, toError, WayleaveError, type HostPort } from '@wayleave/core';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import { punchable, SEEN_HEADER } from '@wayleave/core/internal/jet-session';
import type { Transport } from '@wayleave/core/jet';
import { dialTcp, dialWithHandshake, readMessage, requireHostPort, startTls } from '@wayleave/net';
import type { Connection, DialOptions, Dialer } from '@wayleave/net';
import { BackOff } from '@wayleave/net/internal';
import type { WayOut } from '../dial-candidate.ts';
import type { MeetOptions } from '../meeter.ts';

/** For each step of a try. */
export const STEP_MS = 10_000;
/** Long enough for a SYN to be sent three times. */
const DIAL_MS = 5000;
/** A host that filters nothing refuses ours until it has sent its own. */
const MAX_DIALS = 6;

export interface Hole {
  outside: HostPort;
  /** Dials the other peer's outside address, while that peer dials ours. */
  dial(peer: HostPort): Promise<Connection>;
  /** Frees the port. What `dial` gave goes on. */
  close(): void;
}

/** For what another try would not change. */
export function cannotPunch(reason: string): WayleaveError {
  return new WayleaveError('JET_CANNOT_PUNCH', reason, { fault: 'network' });
}

/** Whoever chose a proxy or other hops may be hiding an address, and any dialer but ours may be one of those. */
export function obstacleToPunching(dial: Dialer, transports: readonly Transport[]): Error | undefined {
  if (dial !== dialTcp) return cannotPunch('it would go around a proxy or an earlier hop');
  return transports.includes('tcp') ? undefined : cannotPunch('tcp is not among the transports');
}

export async function openHole(way: Pick<WayOut, 'front' | 'ca'>, options: MeetOptions): Promise<Hole> {
  const { relay, headers } = way.front;
  // A port that the system picks at connect time cannot be used twice, so this one is bound.
  const bound = { ...options, localAddress: options.localAddress ?? '0.0.0.0', timeoutMs: STEP_MS };
  return dialWithHandshake(dialTcp, relay.address, bound, async (below) => {
    const inside = requireHostPort(below.origin.local ?? relay.address);
    const connection = relay.transport === 'wss' ? await startTls(below, { ...relay.address, ca: way.ca }) : below;
    const fields = { Host: formatAddress(relay.address), ...headers };
    connection.write(formatHead(`GET ${relay.prefix ?? ''}/jet/health HTTP/1.1`, fields));
    const seen = (await readMessage(connection, parseResponseHead)).headers.get(SEEN_HEADER.toLowerCase());
    const outside = seen === undefined ? undefined : punchable(parseHostPort(seen));
    if (!outside)
      throw cannotPunch('the relay tells no public address: it is older, behind a front, or on this network');
    const from = { ...options, localAddress: inside.host, localPort: inside.port };
    return { outside, dial: (peer) => dialPeer(peer, from), close: () => void connection.destroy() };
  });
}

async function dialPeer(peer: HostPort, options: MeetOptions & Pick<DialOptions, 'localPort'>): Promise<Connection> {
  if (!punchable(peer)) throw cannotPunch('the other peer named an address that is not public');
  const { clock, signal } = options;
  const backOff = new BackOff(clock, { firstDelayMs: 100, maxDelayMs: 500 });
  const deadline = clock.now() + DIAL_MS;
  for (let dials = 1; ; dials++) {
    try {
      return await dialTcp(peer, { ...options, timeoutMs: Math.max(deadline - clock.now(), 1) });
    } catch (error) {
      if (codeOf(error) === 'ECONNREFUSED' && dials < MAX_DIALS) await backOff.wait(signal);
      else if (signal?.aborted) throw toError(error);
      else
        throw new WayleaveError('JET_PUNCH_FAILED', 'the NATs let nothing through', { fault: 'network', cause: error });
    }
  }
}
