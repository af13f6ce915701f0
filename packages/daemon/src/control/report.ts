import { WayleaveError } from '@wayleave/core';
import type { Session } from '@wayleave/net';
import type { ConnectionStatus, DaemonStatus } from './messages.ts';
import type { Subject } from './subject.ts';

const MAX_DETAIL_LENGTH = 200;

export function closeOwnConnection({ monitor }: Subject, id: string): boolean {
  const session = [...monitor.sessions].find((each) => each.id === id);
  session?.fail(new WayleaveError('CLOSED_BY_OPERATOR', 'closed by "wayleave status"', { fault: 'local' }));
  return session !== undefined;
}

/** Of the whole role, with its workers. */
export async function statusOf(subject: Subject, listed: number): Promise<DaemonStatus> {
  const own = ownStatus(subject, listed);
  return subject.workers?.addTo(own, listed) ?? own;
}

export function ownStatus(subject: Subject, listed: number): DaemonStatus {
  const { command, state, problem, monitor, clock, running } = subject;
  const readings = [...monitor.readings].map(([name, reading]) => [name, reading.read()] as const);
  return {
    command,
    pid: process.pid,
    state,
    ...(problem !== undefined && { problem }),
    uptimeMs: Math.round(performance.now()),
    memoryBytes: residentBytes(),
    addresses: running?.endpoints.map(({ url }) => url) ?? [],
    admin: subject.adminUrl ?? null,
    targets: [...subject.targets],
    open: monitor.sessions.size,
    accepted: monitor.accepted,
    ...monitor.traffic,
    errors: Object.fromEntries(monitor.errors),
    readings: Object.fromEntries(readings.map(([name, value]) => [name, Number.isFinite(value) ? value : null])),
    connections: busiest(monitor.sessions, listed).map((session) => {
      return describe(session, clock.now());
    }),
    roles: running?.topology?.().roles.map((role) => ({ ...role, pid: role.pid ?? null, uses: [...role.uses] })) ?? [],
  };
}

function residentBytes(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    // It takes a free descriptor, and /proc.
    return 0;
  }
}

function busiest(sessions: Iterable<Session>, count: number): Session[] {
  if (count === 0) return [];
  const weighed = [...sessions].map((session) => {
    const { received, sent } = session.traffic;
    return { session, bytes: received + sent };
  });
  return weighed
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, count)
    .map(({ session }) => session);
}

function describe({ id, client, details, path, startedAt, traffic }: Session, now: number): ConnectionStatus {
  const texts = Object.entries({ ...details, ...(path && { via: path }) }).map(
    ([key, value]) => [key, String(value).slice(0, MAX_DETAIL_LENGTH)] as const,
  );
  const { received, sent } = traffic;
  return { id, client: client ?? null, details: Object.fromEntries(texts), ageMs: now - startedAt, received, sent };
}
