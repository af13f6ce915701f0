import { join } from 'node:path';
import { startTopology } from '@wayleave/cli';
import { readToml } from '@wayleave/daemon';
import { closeLater, describeWithPeers, eventually, RecordingLogger, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../src/checkout.ts';
import { privateHome } from '../src/role.ts';
import { churn, fickleEcho } from '../src/soak/churn.ts';
import { descriptorsOf, heapOf, tablesOf, WITH_HEAP_PROBE } from '../src/soak/footprint.ts';

const CONNECTIONS = Number(process.env.SOAK_CONNECTIONS ?? 1000);
const WARM_UP = Math.min(CONNECTIONS / 2, 5000);
// Compiled code keeps growing for a while. A leak of one socket object in ten would be well past this in a full run.
const HEAP_SLACK = 3 * 2 ** 20;
// What a role keeps when idle: a Tor link to each side, or a JET service's link and both legs of a carrier; and the
// addon's pool.
const LINKS = 3;
const SPARE_PIPE_ENDS = 2 * 4;

describeWithPeers(['/proc/self/fd'], 'the default topology', () => {
  test(
    `returns to where it began after ${CONNECTIONS} connections`,
    { timeout: 300_000 + CONNECTIONS * 50 },
    async () => {
      const definition = await readToml(join(CHECKOUT, 'packages/cli/topologies/default.toml'));
      for (const role of Object.values(definition.roles)) role.admin = '127.0.0.1:0';
      const log = new RecordingLogger();
      const env = { ...process.env, ...privateHome(), NODE_OPTIONS: WITH_HEAP_PROBE };
      const topology = closeLater(await startTopology(definition, { service: await serveTcp(fickleEcho), env, log }));
      const { roles } = topology;
      const entrances = Object.entries(definition.paths).map(([name, text]) => [
        name,
        topology.role(/[\w-]+/.exec(text)[0]).address(),
      ]);
      const ofEach = async (measure) =>
        Object.fromEntries(await Promise.all(roles.map(async (role) => [role.name, await measure(role)])));
      const counts = () => ofEach(async (role) => ({ ...descriptorsOf(role), ...(await tablesOf(role)) }));

      // The first connections open the links that stay, and load the code.
      await churn(entrances, WARM_UP);
      await eventually(async () =>
        expect(Object.values(await counts()).filter(({ connections }) => connections > LINKS)).toEqual([]),
      );
      const [before, heapBefore] = [await counts(), await ofEach(heapOf)];

      const { failures, completed, aborted } = await churn(entrances, CONNECTIONS);
      expect(failures).toEqual([]);
      expect(completed + aborted).toBe(CONNECTIONS);
      await eventually(async () => {
        const grown = Object.entries(await counts()).flatMap(([role, figures]) =>
          Object.entries(figures)
            .filter(([name, now]) => now > before[role][name] + (name === 'pipe' ? SPARE_PIPE_ENDS : 0))
            .map(([name, now]) => ({ role, name, now })),
        );
        expect(grown).toEqual([]);
      });

      const heapAfter = await ofEach(heapOf);
      const heaps = roles.map(({ name }) => ({
        name,
        before: heapBefore[name],
        grown: heapAfter[name] - heapBefore[name],
      }));
      if (process.env.SOAK_CONNECTIONS) {
        console.log(`${completed} streams came back intact and ${aborted} were aborted. Heap, in bytes:`);
        console.table(heaps);
      }
      expect(heaps.filter(({ grown }) => grown > HEAP_SLACK)).toEqual([]);
      expect(roles.filter(({ restarts }) => restarts > 0)).toEqual([]);
      expect(log.records.filter(({ code }) => code === 'BUG')).toEqual([]);
    },
  );
});
