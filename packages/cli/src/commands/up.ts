import { join } from 'node:path';
import { WayleaveError } from '@wayleave/core';
import { defineDaemon, option, readTextFile } from '@wayleave/daemon';
import { DEFAULT_TOPOLOGY } from '../installation.ts';
import { planTopology } from '../topology/plan.ts';
import { startPlan, type PathVerdict, type Topology } from '../topology/topology.ts';
import { calmLog } from './calm-log.ts';
import { formatColumns } from './columns.ts';

export const upCommand = defineDaemon({
  name: 'up',
  summary: 'Run the roles of a topology file, or a demonstration of every protocol',
  usage: '[FILE] [--to HOST:PORT] [--once]',
  examples: [
    ['See every protocol at work, on this machine alone', 'wayleave up'],
    ['Run the roles of a file, with a page that draws them', 'wayleave up home-lab.toml --admin 9100'],
  ],
  options: {
    file: option.path('FILE', 'the topology, in TOML; usually given as a bare argument'),
    to: option.address('the service that ${service} stands for, in place of a built-in web service'),
    once: option.flag('check the paths, then exit with the verdict'),
  },
  argument: 'file',

  async check({ file }) {
    if (file !== undefined) await planTopology(file);
  },

  async start(values, { log, clock, env, state, health }) {
    const file = values.file ?? DEFAULT_TOPOLOGY;
    const plan = await planTopology(file);
    const planned = readTextFile(file);
    const { logLevel } = values as { logLevel?: string };
    // A person wants the paths, and not a line from each role that starts.
    let isHushed = process.stderr.isTTY;
    if (isHushed) log.info(`starting the roles of ${values.file ?? 'the demonstration'}`);
    const topology = await startPlan(plan, {
      service: values.to,
      state: join(state.path, plan.name),
      log: calmLog(log, () => isHushed),
      logLevel,
      clock,
      env,
      health,
    });
    try {
      await report(topology, values.to === undefined, values.once);
    } catch (error) {
      await topology.close();
      throw error;
    }
    isHushed = false;
    return {
      endpoints: [],
      transient: values.once,
      finished: values.once ? Promise.resolve() : undefined,
      close: (options) => topology.close(options),
      links: new Map(topology.roles.filter((role) => role.hasLink).map(({ name, link }) => [name, link])),
      reloads: [],
      needsRestart: () => (readTextFile(file) === planned ? [] : ['the topology']),
      reload: () => topology.roles.forEach((role) => role.reload()),
      topology: () => ({
        roles: topology.roles.map(({ name, command, state, pid, restarts, uses }) => ({
          name,
          command,
          state,
          pid,
          restarts,
          uses: [...uses],
        })),
      }),
    };
  },
});

async function report(topology: Topology, isDemo: boolean, once: boolean): Promise<void> {
  const verdicts = await topology.checkPaths();
  const row = ({ name, address, ok, detail }: PathVerdict): string[] => {
    return [
      ok ? 'ok' : 'FAILED',
      name,
      isDemo && !address.startsWith('unix:') ? `http://${address}/` : address,
      detail,
    ];
  };
  const rows = verdicts.map(row);
  const links = topology.roles.flatMap((role) => (role.hasLink && rows.length === 0 ? [[role.name, role.link]] : []));
  process.stdout.write(formatColumns([...rows, ...links]));
  const broken = verdicts.filter(({ ok }) => !ok).map(({ name }) => name);
  if (broken.length > 0) {
    throw new WayleaveError('PATH_BROKEN', `no traffic passes over ${broken.join(', ')}`, {
      fault: 'network',
      hint: 'see the log above',
    });
  }
  if (rows[0] && !once)
    process.stdout.write(`\nTry ${isDemo ? 'curl ' : ''}${rows[0][2]}  (Ctrl-C stops everything)\n`);
}
