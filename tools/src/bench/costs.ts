// What a stream costs each role of the default topology, for sizing a deployment. There is no peer and no target.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { startTopology, type SupervisedRole } from '@wayleave/cli';
import { readToml } from '@wayleave/daemon';
import { closeLater, tempDir } from '@wayleave/testkit';
import { Load, type Outcome, type Work } from './load.ts';
import { residentKilobytes, untilQuiet } from './processes.ts';
import type { Timing } from './row.ts';
import { digits, markdownTable } from './table.ts';

const TOPOLOGY = fileURLToPath(new URL('../../../packages/cli/topologies/default.toml', import.meta.url));
const HEAD = ['Role', 'CPU ms for a new stream', 'CPU s/GB', 'kB for an idle stream', 'Descriptors for one'];
const [FEW, MANY] = [500, 4000];
const WARMING_MS = 8000;

export async function measureCosts(timing: Timing): Promise<string> {
  const load = await Load.start();
  const service = { host: '127.0.0.1', port: load.port };
  const env = { ...process.env, XDG_RUNTIME_DIR: tempDir() };
  const topology = closeLater(await startTopology(TOPOLOGY, { service, env }));
  const withThoseItUses = (role: SupervisedRole): SupervisedRole[] => [
    role,
    ...role.uses.flatMap((name) => withThoseItUses(topology.role(name))),
  ];

  const lines: string[][] = [];
  for (const path of Object.values((await readToml(TOPOLOGY)).paths as Record<string, string>)) {
    const entry = topology.role(/[\w-]+/.exec(path)?.[0] ?? '');
    lines.push(...(await measurePath(load, entry.address().port, [...new Set(withThoseItUses(entry))], timing)));
  }
  return markdownTable(HEAD, lines);
}

async function measurePath(load: Load, port: number, roles: SupervisedRole[], timing: Timing): Promise<string[][]> {
  const pids = roles.map(({ pid }) => pid ?? NaN);
  async function run(work: Work): Promise<Outcome> {
    const outcome = await load.run({ port, ...work }, pids);
    await untilQuiet(pids);
    return outcome;
  }
  async function cpuFor(command: Work['command'], warmMs: number, unit: number): Promise<number[]> {
    const { cpuSeconds, count } = await run({ command, streams: 8, warmMs, ms: 3 * timing.ms });
    return cpuSeconds.map((seconds) => (seconds / count) * unit);
  }
  async function holding(streams: number): Promise<{ kilobytes: number; descriptors: number }[]> {
    await run({ command: 'hold', streams, warmMs: 500 });
    return pids.map((pid) => ({
      kilobytes: residentKilobytes(pid),
      descriptors: readdirSync(`/proc/${pid}/fd`).length,
    }));
  }

  // Memory comes first, while the heaps have no room to spare from other work.
  const [few, many] = [await holding(FEW), await holding(MANY)];
  await holding(0);
  const [opening, moving] = [await cpuFor('short', WARMING_MS, 1e3), await cpuFor('download', timing.ms, 1e9)];
  return roles.map(({ name }, index) => {
    const growth = (figure: 'kilobytes' | 'descriptors'): number =>
      ((many[index]?.[figure] ?? NaN) - (few[index]?.[figure] ?? NaN)) / (MANY - FEW);
    const figures = [opening[index], moving[index], growth('kilobytes'), Math.abs(Math.round(growth('descriptors')))];
    return [`\`${name}\``, ...figures.map((figure = NaN) => digits(figure))];
  });
}
