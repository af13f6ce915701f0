import { setTimeout as sleep } from 'node:timers/promises';
import { printable, UsageError } from '@wayleave/core';
import { defineTool, ExitCode, option } from '@wayleave/daemon';
import { terminalWidth, wrap } from '@wayleave/daemon/internal/text';
import { closeConnection, findControlSockets, runtimeFolders, survey, withRates } from '@wayleave/daemon/status';
import type { RoleReport } from '@wayleave/daemon/status';
import { formatStatus } from './status-text.ts';

/** A rate takes two readings. The first look waits this long between them. */
const FIRST_SPAN_MS = 300;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

export const statusCommand = defineTool({
  name: 'status',
  summary: 'Show the roles that run on this machine, with their connections, rates and errors',
  usage: '[ROLE...] [--watch] [--json] [--close ID]',
  examples: [
    ['Show every role', 'wayleave status'],
    ['Keep watching one role or instance', 'wayleave status expose-web --watch'],
  ],
  details: 'It finds your own roles and, for root, those of systemd units. "In" is from clients, and "Out" to them.',
  options: {
    only: option.text('ROLE', 'a name, unit, command or pid to show; usually given as a bare argument').list(),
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
    const isNamed = (report: RoleReport): boolean => only.length === 0 || only.some((word) => isCalled(report, word));
    let reports = await look(0);
    for (let pause = reports.length > 0 ? FIRST_SPAN_MS : 0; ; pause = Math.max(interval, FIRST_SPAN_MS)) {
      await sleep(pause);
      reports = withRates(await look(connections), reports);
      const named = reports.filter(isNamed);
      const roles = reports.filter((role) => named.some((each) => each === role || each.pid === role.supervisor));
      const text = json
        ? `${asJson(roles, watch)}\n`
        : shown(formatStatus(roles, terminalWidth()) || nothingFound(only, reports), watch);
      const readerLeft = await new Promise((resolve) => process.stdout.write(text, resolve));
      if (!watch || readerLeft) return only.length > 0 && roles.length === 0 ? ExitCode.unavailable : ExitCode.ok;
    }
  },
});

function asJson(roles: readonly RoleReport[], oneLine: boolean): string {
  // JSON leaves some of the characters that drive a terminal as they are.
  return JSON.stringify({ roles }, undefined, oneLine ? 0 : 2).replace(/.+/g, printable);
}

/** A role goes by its pid, command, name or unit, and by the part of that which tells it from others of its command. */
function isCalled({ name, command, pid }: RoleReport, word: string): boolean {
  const plain = (text: string): string => text.replace('@', '-');
  const unit = word.replace(/^wayleave-|\.service$/g, '');
  return [command, String(pid)].includes(word) || [word, unit, `${command}-${word}`].map(plain).includes(plain(name));
}

function nothingFound(only: readonly string[], reports: readonly RoleReport[]): string {
  const names = [...new Set(reports.map(({ name }) => printable(name)))];
  const sentences = [
    `No ${only.length > 0 ? 'such ' : ''}role is running.`,
    names.length > 0 ? `Name one of these: ${names.join(', ')}.` : '"wayleave up" starts a demonstration.',
    process.getuid?.() !== 0 && "Only root sees systemd's roles.",
  ];
  return `${wrap(sentences.filter(Boolean).join(' '), terminalWidth())}\n`;
}

function shown(screen: string, watch: boolean): string {
  if (!watch) return screen;
  return process.stdout.isTTY ? CLEAR_SCREEN + fitted(screen, process.stdout) : `${screen}\n`;
}

/** What does not fit would push the roles off the top. */
function fitted(screen: string, { rows, columns }: { rows: number; columns: number }): string {
  const lines = screen.split('\n').slice(0, rows || undefined);
  return lines.map((line) => line.slice(0, columns || undefined)).join('\n');
}
