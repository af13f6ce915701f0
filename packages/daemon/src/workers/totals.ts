import type { Monitor } from '@wayleave/net';
import type { DaemonStatus } from '../control/messages.ts';

/** The first status with the figures of the second added, and the busiest `listed` connections of both. */
export function addUp(status: DaemonStatus, other: DaemonStatus | undefined, listed: number): DaemonStatus {
  if (!other) return status;
  const connections = [...status.connections, ...other.connections];
  return {
    ...status,
    memoryBytes: status.memoryBytes + other.memoryBytes,
    open: status.open + other.open,
    accepted: status.accepted + other.accepted,
    received: status.received + other.received,
    sent: status.sent + other.sent,
    errors: addByName(status.errors, other.errors),
    readings: addByName(status.readings, other.readings),
    connections: connections.sort((a, b) => b.received + b.sent - a.received - a.sent).slice(0, listed),
  };
}

/** What stays true of a process after it has ended. */
export function countersOf(status: DaemonStatus, monitor: Monitor): DaemonStatus {
  const counters = Object.entries(status.readings).filter(([name]) => monitor.readings.get(name)?.kind === 'counter');
  return { ...status, memoryBytes: 0, open: 0, connections: [], readings: Object.fromEntries(counters) };
}

function addByName(...tables: Record<string, number | null>[]): Record<string, number> {
  const totals: Record<string, number> = {};
  for (const [name, value] of tables.flatMap((table) => Object.entries(table))) {
    totals[name] = (totals[name] ?? 0) + (value ?? 0);
  }
  return totals;
}
