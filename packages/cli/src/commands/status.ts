import { setTimeout as sleep } from 'node:timers/promises';
import { printable, UsageError } from '@wayleave/core';
import { defineTool, ExitCode, option } from '@wayleave/daemon';
import { closeConnection, findControlSockets, runtimeFolders, survey, withRates } from '@wayleave/daemon/status';
import { connectionsTable, errorsTable, isNumeric, rolesTable } from '@wayleave/daemon/status';
import type { RoleReport, Table } from '@wayleave/daemon/status';
import { formatColumns } from './columns.ts';

/** A rate takes two readings. The first look waits this long between them. */
const FIRST_SPAN_MS = 300;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

export const statusCommand = defineTool({
  name: 'status',
  summary: 'Show the roles that run on this machine, with their connections, rates and errors',
  usage: '[ROLE...] [--watch] [--json] [--close ID]',
  examples: [
    ['Show every role', 'wayleave status'],
    ['Keep watching one role or instance', 'wayleave status expose --watch'],
  ],
  details: 'It finds your own roles and, for root, those of systemd units. "In" is from clients, and "Out" to them.',
  options: {
    only: option.text('ROLE', 'a name, command or pid to show; usually given as a bare argument').list(),
    watch: option.flag('keep showing it').alias('w'),
    interval: option.duration('the time between looks, with --watch').default('1s'),
    json: option.flag('print JSON; with --watch, one line for each look'),
    connections: option.integer("how many of each role's connections to list, the busiest first").default('10'),
    close: option.text('ID', 'break the connection with this id'),
    timeout: option.duration('how long a role gets to answer').default('2s'),
    folder: option.path('DIR', 'look for control sockets here, in place of the usual folders').list({ commas: false }),
  },
  argument: 'only',

  async run({ only, watch, interval, json, connections, close, timeout: timeoutMs, folder }, { env }) {
    const findSockets = async () => findControlSockets(folder.length > 0 ? folder : await runtimeFolders(env));
    if (close !== undefined) {
      if (await closeConnection(await findSockets(), close, timeoutMs)) return ExitCode.ok;
      throw new UsageError('UNKNOWN_CONNECTION', `no role has a connection "${close}"`, {
        hint: 'take its id from "wayleave status"',
      });
    }

    const look = async (listed: number) => survey(await findSockets(), { connections: listed, timeoutMs });
    const isWanted = ({ name, command, pid }: RoleReport): boolean => {
      return only.length === 0 || [name, command, String(pid)].some((word) => only.includes(word));
    };
    let reports = await look(0);
    for (let pause = reports.length > 0 ? FIRST_SPAN_MS : 0; ; pause = Math.max(interval, FIRST_SPAN_MS)) {
      await sleep(pause);
      reports = withRates(await look(connections), reports);
      const roles = reports.filter(isWanted);
      const text = json ? `${asJson(roles, watch)}\n` : asText(roles, watch);
      const readerLeft = await new Promise((resolve) => process.stdout.write(text, resolve));
      if (!watch || readerLeft) return only.length > 0 && roles.length === 0 ? ExitCode.unavailable : ExitCode.ok;
    }
  },
});

function asJson(roles: readonly RoleReport[], oneLine: boolean): string {
  // JSON leaves some of the characters that drive a terminal as they are.
  return JSON.stringify({ roles }, undefined, oneLine ? 0 : 2).replace(/.+/g, printable);
}

function asText(roles: readonly RoleReport[], watch: boolean): string {
  const tables = [rolesTable(roles), connectionsTable(roles, { forOwner: true }), errorsTable(roles)];
  const text = tables.flatMap((table) => (table.rows.length > 0 ? formatTable(table) : [])).join('\n');
  const screen = text || `No such role is running${process.getuid?.() === 0 ? '' : "; only root sees systemd's"}.\n`;
  if (!watch) return screen;
  return process.stdout.isTTY ? CLEAR_SCREEN + fitted(screen, process.stdout) : `${screen}\n`;
}

function formatTable({ headings, rows }: Table): string {
  const lines = [headings.map((heading) => heading.toUpperCase()), ...rows.map((row) => row.map(printable))];
  const widths = headings.map((heading, column) => {
    return isNumeric(heading) ? lines.reduce((widest, line) => Math.max(widest, line[column]?.length ?? 0), 0) : 0;
  });
  return formatColumns(lines.map((line) => line.map((cell, column) => cell.padStart(widths[column] ?? 0))));
}

/** What does not fit would push the roles off the top. */
function fitted(screen: string, { rows, columns }: { rows: number; columns: number }): string {
  const lines = screen.split('\n').slice(0, rows || undefined);
  return lines.map((line) => line.slice(0, columns || undefined)).join('\n');
}
