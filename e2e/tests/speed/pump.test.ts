import { connectTo, describeWithPeers, echoServer, expectEcho, readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { start } from '../../src/role.ts';

const FORWARD = ['proxyproto', '--listen', '0', '--to'];

test('WAYLEAVE_SPLICE=0 turns the addon off, and the log says so', async () => {
  const role = await start([...FORWARD, '127.0.0.1:1'], { env: { WAYLEAVE_SPLICE: '0' } });
  expect(await role.logged(/^ready$/)).toMatchObject({ dataPath: 'fast', pump: 'copy' });
});

test('WAYLEAVE_FAST_PATH=0 serves on the portable path, and the log says so', async () => {
  const role = await start([...FORWARD, (await echoServer()).text], { env: { WAYLEAVE_FAST_PATH: '0' } });
  expect(await role.logged(/^ready$/)).toMatchObject({ dataPath: 'portable', pump: 'copy' });
  await expectEcho(await connectTo(role.address()), 4_000_000);
});

describeWithPeers(['cc', '/proc/self'], 'with the addon', () => {
  async function expectResetOnKill(startRoles) {
    let atService;
    const service = await serveTcp((socket) => (atService = socket).write('hi'));
    const { entry, victim } = await startRoles(service.text);
    expect(await victim.logged(/^ready$/)).toMatchObject({ pump: 'splice' });
    const client = await connectTo(entry.address());
    await readBytes(client, 2);
    const outcomes = Promise.allSettled([readAll(client), readAll(atService)]);
    await victim.stop('SIGKILL');
    expect((await outcomes).map(({ reason }) => reason?.code)).toEqual(['ECONNRESET', 'ECONNRESET']);
  }

  test('both ends see a killed relay as a reset', () =>
    expectResetOnKill(async (service) => {
      const role = await start([...FORWARD, service]);
      return { entry: role, victim: role };
    }));

  test('and so they do through obfs4, which has no end of stream of its own', () =>
    expectResetOnKill(async (service) => {
      const victim = await start(['pt-server', '--transport', 'obfs4', '--listen', '0', '--to', service]);
      return { entry: await start(['connect', victim.link, '--listen', '0']), victim };
    }));
});
