import { echoServer, eventually, expectEcho } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { metric, startConnect, startExpose, startRelay } from '../../src/jet/topology.ts';
import { wayleave } from '../../src/role.ts';

let relay, echo;

beforeAll(async () => {
  relay = await startRelay('--admin', '0');
  echo = await echoServer();
});

test('many connections run at once, and every table empties again', async () => {
  const exposer = await startExpose(echo, relay.url('ws'), '--admin', '0', '--name', 'many');
  const local = await startConnect(exposer.link);
  await Promise.all(Array.from({ length: 100 }, async () => expectEcho(await local.open(), 50_000)));
  await eventually(async () => {
    const tables = [
      metric(relay, 'jet_associations'),
      metric(relay, 'jet_waiting_peers'),
      metric(exposer, 'jet_negotiations'),
    ];
    expect(await Promise.all(tables)).toEqual([0, 0, 0]);
  });
  expect(await metric(relay, 'jet_joined_total')).toBeGreaterThanOrEqual(100);
  expect(await wayleave(['connect', exposer.link], { input: 'hi' })).toEqual({ code: 0, stdout: 'hi', stderr: '' });
});
