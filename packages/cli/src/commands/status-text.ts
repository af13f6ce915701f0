import { printable } from '@wayleave/core';
import { fill } from '@wayleave/daemon/internal/text';
import { connectionsTable, errorsTable, isNumeric, rolesTable } from '@wayleave/daemon/status';
import type { RoleReport, Table } from '@wayleave/daemon/status';
import { formatColumns } from './columns.ts';

/** What leaves a table that is too wide, in turn. Figures are dropped, and text moves to a line under its row. */
const GIVES_WAY = ['Details', 'Addresses', 'New/s', 'Total', 'Client', 'Up', 'Age'];
const INDENT = '  ';

/** The tables of `status`, in lines no longer than `width`. */
export function formatStatus(roles: readonly RoleReport[], width: number): string {
  const whole = rolesTable(roles);
  // The figures come first, since --watch shows only the top of a long list.
  const ofRoles = widthOf(whole) <= width ? [whole] : [figuresTable(roles), addressesTable(roles)];
  const tables = [...ofRoles, connectionsTable(roles, { forOwner: true }), errorsTable(roles)];
  const [first = '', ...rest] = tables.flatMap((table) => (table.rows.length > 0 ? formatTable(table, width) : []));
  return [first, ...roles.flatMap((role) => formatProblem(role, width)), ...rest].join('\n');
}

function formatProblem({ name, problem }: RoleReport, width: number): string[] {
  if (problem === undefined) return [];
  const words = printable(`${name} is ${problem}`).match(new RegExp(`\\S{1,${width}}`, 'gu')) ?? [];
  return [`${fill(words, width, '').join('\n')}\n`];
}

function figuresTable(roles: readonly RoleReport[]): Table {
  return without(rolesTable(roles.map((role) => ({ ...role, command: role.name }))), ['Listening']);
}

function addressesTable(roles: readonly RoleReport[]): Table {
  const rows = roles.map(({ name, command, addresses = [], targets = [] }) => {
    return [
      name,
      command,
      addresses.length > 0 || targets.length === 0 ? addresses.join(' ') : `dials ${targets.join(' ')}`,
    ];
  });
  return { title: 'Addresses', headings: ['Role', 'Command', 'Addresses'], rows };
}

function without(table: Table, headings: readonly string[]): Table {
  const kept = (cells: readonly string[]): string[] =>
    cells.filter((_, column) => !headings.includes(table.headings[column] ?? ''));
  return { ...table, headings: kept(table.headings), rows: table.rows.map(kept) };
}

function linesOf({ headings, rows }: Table): string[] {
  const lines = [headings.map((heading) => heading.toUpperCase()), ...rows.map((row) => row.map(printable))];
  const widths = headings.map((heading, column) =>
    isNumeric(heading) ? longest(lines.map((line) => line[column] ?? '')) : 0,
  );
  const aligned = lines.map((line) => line.map((cell, column) => cell.padStart(widths[column] ?? 0)));
  return formatColumns(aligned).split('\n').slice(0, -1);
}

const longest = (texts: readonly string[]): number => texts.reduce((most, { length }) => Math.max(most, length), 0);
const widthOf = (table: Table): number => longest(linesOf(table));

function formatTable(table: Table, width: number): string {
  const gone: string[] = [];
  for (const heading of GIVES_WAY) if (widthOf(without(table, gone)) > width) gone.push(heading);
  const [head = '', ...lines] = linesOf(withShorterNames(without(table, gone), width));
  const rows = table.rows.flatMap((row, index) => {
    const moved = row.filter(
      (_, column) => gone.includes(table.headings[column] ?? '') && !isNumeric(table.headings[column]),
    );
    const words = printable(moved.join(' ')).match(new RegExp(`\\S{1,${width - INDENT.length}}`, 'gu'));
    return [lines[index], ...(words ? fill(words, width, INDENT) : [])];
  });
  return `${[head, ...rows].join('\n')}\n`;
}

const MIN_NAME_LENGTH = 12;

/** The last resort. Instances differ at the end of their names, so the middle goes. */
function withShorterNames(table: Table, width: number): Table {
  const excess = widthOf(table) - width;
  const room = Math.max(MIN_NAME_LENGTH, longest(table.rows.map(([name = '']) => printable(name))) - excess);
  const half = Math.floor((room - 1) / 2);
  const short = (name: string): string => (name.length > room ? `${name.slice(0, half)}…${name.slice(-half)}` : name);
  return { ...table, rows: table.rows.map(([name = '', ...rest]) => [short(printable(name)), ...rest]) };
}
