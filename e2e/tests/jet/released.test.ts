import { connectTo, echoServer, expectEcho, tempDir } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { openStream } from '../../src/jet/topology.ts';
import { buildRelease, hasRelease } from '../../src/released.ts';
import { start } from '../../src/role.ts';

const AGES = ['released', 'new'];

describe.runIf(hasRelease())('with release 0.1.0', () => {
  let echo, as;
  beforeAll(async () => {
    echo = await echoServer();
    as = { released: { launcher: await buildRelease() }, new: {} };
  }, 600_000);

  const startRelay = (age, url = 'ws://127.0.0.1:0') =>
    start(['jet-relay', '--listen', url, '--listen', 'tcp://127.0.0.1:0', '--api-key', 'secret'], as[age]);
  const startExpose = (age, relay, ...flags) =>
    start(['expose', echo.text, '--relay', relay.url('ws'), '--api-key', 'secret', ...flags], as[age]);

  test.each(AGES.flatMap((relay) => AGES.map((service) => [relay, service])))(
    'a %s relay and a %s expose serve both clients',
    async (relayAge, serviceAge) => {
      const relay = await startRelay(relayAge);
      // Only the new one says which data path it runs.
      expect('dataPath' in (await relay.logged(/^ready$/))).toBe(relayAge === 'new');
      const { link } = await startExpose(serviceAge, relay);
      for (const clientAge of AGES) {
        const local = await start(['connect', link, '--listen', '0'], as[clientAge]);
        await Promise.all([1, 2, 3].map(async () => expectEcho(await connectTo(local.address()), 1_000_000)));
      }
    },
  );

  test('a stream between new peers lives through an upgrade of the relay, and back', async () => {
    let relay = await startRelay('released');
    const local = await start(['connect', (await startExpose('new', relay)).link, '--listen', '0']);
    const stream = await openStream({ open: () => connectTo(local.address()) });
    for (const age of ['new', 'released']) {
      await relay.stop('SIGKILL');
      relay = await startRelay(age, relay.url('ws'));
      await expectEcho(stream, 100_000, { halfClose: false });
    }
  });

  test('a new expose prints the link of the keys that the released one stored', async () => {
    const [relay, state] = [await startRelay('new'), tempDir()];
    const released = await startExpose('released', relay, '--state', state);
    await released.stop('SIGKILL');
    expect((await startExpose('new', relay, '--state', state)).link).toBe(released.link);
  });
});
