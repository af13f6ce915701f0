// What `status` and the admin page both show. Cells may hold text from the network: whoever prints them escapes it.
import { formatAge, formatBytes, formatRate, UNKNOWN } from './figures.ts';
import type { ConnectionStatus } from './messages.ts';
import type { RoleReport } from './survey.ts';

export interface Table {
  title: string;
  headings: readonly string[];
  rows: string[][];
}

const NUMERIC = new Set(['PID', 'Up', 'Open', 'Total', 'New/s', 'In', 'Out', 'Errors', 'Count', 'Age']);

/** Whether the column under this heading lines up on the right. */
export const isNumeric = (heading = ''): boolean => NUMERIC.has(heading);

const count = (value: number | undefined): string => String(value ?? UNKNOWN);

export function rolesTable(reports: readonly RoleReport[]): Table {
  return {
    title: 'Roles',
    headings: ['Role', 'PID', 'State', 'Up', 'Open', 'Total', 'New/s', 'In', 'Out', 'Errors', 'Listening'],
    rows: reports.map((report) => [
      report.supervisor !== undefined && report.name !== report.command
        ? `${report.name} (${report.command})`
        : report.name,
      count(report.pid ?? undefined),
      stateOf(report),
      formatAge(report.uptimeMs),
      count(report.open),
      count(report.accepted),
      count(report.rates?.accepted),
      formatRate(report.rates?.received),
      formatRate(report.rates?.sent),
      count(errorCount(report)),
      report.addresses?.join(' ') ?? '',
    ]),
  };
}

export function errorsTable(reports: readonly RoleReport[]): Table {
  const rows = reports.flatMap(({ name, errors = {} }) => {
    const commonestFirst = Object.entries(errors).sort(([, a], [, b]) => b - a);
    return commonestFirst.map(([code, times]) => [name, code, String(times)]);
  });
  return { title: 'Errors', headings: ['Role', 'Error', 'Count'], rows };
}

/** Ids, client addresses and login names are for the owner alone. */
export function connectionsTable(reports: readonly RoleReport[], { forOwner }: { forOwner: boolean }): Table {
  const rows = reports.flatMap(({ name, connections = [] }) =>
    connections.map((connection) => [
      name,
      ...(forOwner ? [connection.id, connection.client ?? UNKNOWN] : []),
      formatAge(connection.ageMs),
      formatBytes(connection.received),
      formatBytes(connection.sent),
      formatDetails(connection, forOwner),
    ]),
  );
  const headings = ['Role', ...(forOwner ? ['Connection', 'Client'] : []), 'Age', 'In', 'Out', 'Details'];
  return { title: 'Busiest connections', headings, rows };
}

function formatDetails({ details }: ConnectionStatus, forOwner: boolean): string {
  return Object.entries(details)
    .filter(([key]) => forOwner || key !== 'user')
    .map(([key, value]) => `${key}=${value}`)
    .join(' ');
}

function errorCount({ errors }: RoleReport): number | undefined {
  return errors && Object.values(errors).reduce((sum, count) => sum + count, 0);
}

function stateOf({ state, restarts }: RoleReport): string {
  return restarts ? `${state}, ${restarts} ${restarts === 1 ? 'restart' : 'restarts'}` : state;
}
