import { formatAge, formatBytes } from '../control/figures.ts';
import { statusOf } from '../control/report.ts';
import { findControlSockets, runtimeFolders } from '../control/runtime-folder.ts';
import type { Subject } from '../control/subject.ts';
import { survey, withRates, type RoleReport } from '../control/survey.ts';
import { connectionsTable, errorsTable, isNumeric, rolesTable, type Table } from '../control/tables.ts';
import type { Environment } from '../options/resolve-options.ts';
import { drawGraph } from './drawing.ts';
import { graphOfDaemon, graphOfTopology } from './graph.ts';
import { markup, type Markup } from './markup.ts';
import { SCRIPT, STYLE } from './page-assets.ts';

const SURVEY = { connections: 5, timeoutMs: 1000 };
/** However many people look, the roles are asked no more often than this. */
const FRESH_MS = 500;
/** An average over a longer time is not a live rate. */
const MAX_RATE_SPAN_MS = 15_000;

/** Gives a function that renders the page as things stand. */
export function createPage(subject: Subject, env: Environment): () => Promise<string> {
  const { clock } = subject;
  let last: { at: number; reports: RoleReport[] } | undefined;
  let rendering: Promise<string> | undefined;

  async function render(): Promise<string> {
    const own = await statusOf(subject, SURVEY.connections);
    const sockets = own.roles.length > 0 ? await findControlSockets(await runtimeFolders(env)) : [];
    const ofRoles = sockets.filter((socket) => own.roles.some(({ pid }) => pid === socket.pid));
    const earlier = last && clock.now() - last.at < MAX_RATE_SPAN_MS ? last.reports : [];
    const reports = withRates(await survey(ofRoles, SURVEY, own), earlier).map((report) => {
      // A role that falls silent keeps its place in the drawing.
      const { addresses, targets } =
        last?.reports.find(({ pid, name }) => pid === report.pid && name === report.name) ?? {};
      return addresses && targets ? { addresses, targets, ...report } : report;
    });
    last = { reports, at: clock.now() };
    return renderPage(last.reports);
  }

  return () => (rendering ??= render().finally(() => clock.after(FRESH_MS, () => (rendering = undefined))));
}

/** The first report is the daemon's own, and the rest are of the roles it supervises. */
function renderPage([own, ...supervised]: readonly RoleReport[]): string {
  if (!own) return '';
  const roles = supervised.length > 0 ? supervised : [own];
  const graph = supervised.length > 0 ? graphOfTopology(supervised) : graphOfDaemon(own);
  const tables = [rolesTable(roles), connectionsTable(roles, { forOwner: false }), errorsTable(roles)];
  const memory = [own, ...supervised].reduce((sum, { memoryBytes = 0 }) => sum + memoryBytes, 0);
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>wayleave ${own.command}</title>
<style>${{ html: STYLE }}</style>
<body>
<p id="lost" role="alert">The daemon does not answer. These are its last figures.</p>
<main>
  <header>
    <h1><span>wayleave</span> ${own.command}</h1>
    <p>${own.state} · up ${formatAge(own.uptimeMs)} · ${formatBytes(memory)} of memory</p>
    <nav><a href="metrics">metrics</a><a href="healthz">health</a></nav>
  </header>
  ${roles.flatMap(({ name, problem }) => (problem ? [markup`<p class="problem">${name} is ${problem}</p>`] : []))}
  <section>${drawGraph(graph)}</section>
  ${tables.filter(({ rows }) => rows.length > 0).map(renderTable)}
</main>
<script>${{ html: SCRIPT }}</script>
</html>
`.html;
}

function renderTable({ title, headings, rows }: Table): Markup {
  const kind = (column: number): string => (isNumeric(headings[column]) ? 'number' : 'text');
  const line = (row: string[]): Markup =>
    markup`<tr>${row.map((cell, column) => markup`<td class="${kind(column)}">${cell}</td>`)}</tr>`;
  return markup`<h2>${title}</h2><section><table aria-label="${title}">
    <tr>${headings.map((heading, column) => markup`<th class="${kind(column)}">${heading}</th>`)}</tr>${rows.map(line)}
  </table></section>`;
}
