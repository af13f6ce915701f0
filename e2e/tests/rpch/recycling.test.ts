import { describeWithPeers, echoServer, eventually, expectEcho, freePort } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startHaproxy } from '../../src/peers/haproxy.ts';
import { dialHop, hopTo, metric, SMALLEST, SMALLEST_QUERY, startProxy, startServer } from '../../src/rpch/roles.ts';

const SIZE = 100_000_000;
const LIMIT = { timeout: 600_000 };

const startTunnel = async () => startServer('--tunnel', (await echoServer()).text, '--window', '8KiB');

test('100 MB each way crosses one pair of proxies, recycling in place (IN_R2, OUT_R2)', LIMIT, async () => {
  const server = await startTunnel();
  const [inbound, outbound] = await Promise.all([
    startProxy('rpch-inproxy', server, ...SMALLEST),
    startProxy('rpch-outproxy', server, ...SMALLEST),
  ]);
  const hop = hopTo(inbound.address(), server, `out=${outbound.address().text}&${SMALLEST_QUERY}`);
  await expectEcho(await dialHop(hop), SIZE);

  expect(await metric(inbound, 'rpch_recycled_in_place_total')).toBeGreaterThan(700);
  expect(await metric(outbound, 'rpch_recycled_in_place_total')).toBeGreaterThan(700);
  expect(await metric(server, 'rpch_recycled_across_total')).toBe(0);
  for (const role of [server, inbound, outbound]) {
    await eventually(async () => expect(await metric(role, 'connections')).toBe(0));
    expect(role.records.filter(({ level }) => level !== 'info')).toEqual([]);
  }
});

describeWithPeers(['haproxy'], 'behind HAProxy', () => {
  test('100 MB each way crosses two pairs of proxies in turn (IN_R1, OUT_R1)', LIMIT, async () => {
    const server = await startTunnel();
    const commands = ['rpch-inproxy', 'rpch-inproxy', 'rpch-outproxy', 'rpch-outproxy'] as const;
    const proxies = await Promise.all(commands.map((name) => startProxy(name, server, ...SMALLEST)));
    const [in1, in2, out1, out2] = proxies.map((proxy) => proxy.address().text);
    const front = `127.0.0.1:${await freePort()}`;
    await startHaproxy(`
frontend rpc
  bind ${front}
  no log
  tcp-request inspect-delay 60s
  tcp-request content accept if { req.len gt 4 }
  use_backend inbound if { req.payload(0,5) -m str RPC_I }
  default_backend outbound
backend inbound
  balance roundrobin
  server a ${in1}
  server b ${in2}
backend outbound
  balance roundrobin
  server a ${out1}
  server b ${out2}`);
    await expectEcho(await dialHop(hopTo({ text: front }, server, SMALLEST_QUERY)), SIZE);

    expect(await metric(server, 'rpch_recycled_across_total')).toBeGreaterThan(1400);
    for (const proxy of proxies) expect(await metric(proxy, 'rpch_recycled_in_place_total')).toBe(0);
    await eventually(async () => expect(await metric(server, 'rpch_virtual_connections')).toBe(0));
  });
});
