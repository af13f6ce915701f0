import { basename, dirname } from 'node:path';
import { askStatus } from './control-client.ts';
import type { DaemonStatus } from './messages.ts';
import type { ControlSocket } from './runtime-folder.ts';

/** Each for one second. */
export interface Rates {
  accepted: number;
  received: number;
  sent: number;
}

/** What a daemon says of itself, beyond who it is. */
export type Figures = Omit<DaemonStatus, 'command' | 'pid' | 'state' | 'roles'>;

export interface RoleReport extends Partial<Figures> {
  /** Its name in a topology, that of its systemd unit without `wayleave-`, or else its command. */
  name: string;
  command: string;
  pid: number | null;
  state: string;
  /** The pid of the `wayleave up` that runs it. */
  supervisor?: number;
  restarts?: number;
  uses?: string[];
  /** Since the survey before. */
  rates?: Rates;
}

export interface SurveyOptions {
  /** How many connections each role lists. */
  connections: number;
  timeoutMs: number;
}

/** Asks every socket at once. `known` is a daemon that need not be asked. A supervisor's roles follow it. */
export async function survey(
  sockets: readonly ControlSocket[],
  { connections, timeoutMs }: SurveyOptions,
  known?: DaemonStatus,
): Promise<RoleReport[]> {
  const answers = await Promise.all(
    sockets.map(async (socket) => ({ pid: socket.pid, answer: await askStatus(socket, connections, timeoutMs) })),
  );
  const statuses = [known ?? [], ...answers.map(({ answer }) => (typeof answer === 'string' ? [] : answer))].flat();
  const silent = answers.filter(({ answer }) => answer === 'not answering').map(({ pid }) => pid);
  const supervised = new Set(statuses.flatMap(({ roles }) => roles.map(({ pid }) => pid)));

  const unitOf = (pid: number): string | undefined => unitName(sockets.find((socket) => socket.pid === pid));

  function rolesOf(supervisor: DaemonStatus): RoleReport[] {
    return supervisor.roles.map((role) => {
      const status = statuses.find(({ pid }) => pid === role.pid);
      const ownState = silent.some((pid) => pid === role.pid) ? 'not answering' : status?.state;
      const state = role.state === 'ready' || ownState === 'draining' ? (ownState ?? role.state) : role.state;
      return { ...(status && reportOf(status)), ...role, state, supervisor: supervisor.pid };
    });
  }

  return [
    ...statuses
      .filter(({ pid }) => !supervised.has(pid))
      .sort((a, b) => (unitOf(a.pid) ?? a.command).localeCompare(unitOf(b.pid) ?? b.command) || a.pid - b.pid)
      .flatMap((status) => [{ ...reportOf(status), name: unitOf(status.pid) ?? status.command }, ...rolesOf(status)]),
    ...silent
      .filter((pid) => !supervised.has(pid))
      .map((pid) => ({ name: unitOf(pid) ?? '?', command: '?', pid, state: 'not answering' })),
  ];
}

/** A unit keeps its socket in /run/wayleave/NAME, so even a role that does not answer has a name. */
function unitName(socket: ControlSocket | undefined): string | undefined {
  const folder = dirname(socket?.path ?? '');
  return basename(dirname(folder)) === 'wayleave' && basename(folder) !== 'wayleave' ? basename(folder) : undefined;
}

function reportOf({ roles: _roles, ...status }: DaemonStatus): RoleReport {
  return { name: status.command, ...status };
}

/** Adds rates to the roles that answered both times, by each one's own clock. */
export function withRates(reports: readonly RoleReport[], earlier: readonly RoleReport[]): RoleReport[] {
  return reports.map((report) => {
    const before = earlier.find(({ pid }) => pid === report.pid);
    const seconds = ((report.uptimeMs ?? NaN) - (before?.uptimeMs ?? NaN)) / 1000;
    if (!(seconds > 0)) return report;
    const rate = (key: keyof Rates): number => Math.max(0, (report[key] ?? 0) - (before?.[key] ?? 0)) / seconds;
    const accepted = Math.round(rate('accepted') * 10) / 10;
    return { ...report, rates: { accepted, received: Math.round(rate('received')), sent: Math.round(rate('sent')) } };
  });
}
