import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, echoServer, eventually, run, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { complaints, metric, startExpose, startRelay } from '../../src/jet/topology.ts';
import { askStun, startStunServer } from '../../src/peers/coturn.ts';
import { udpEcho, UdpPeer } from '../../src/pt/udp.ts';
import { start, wayleave } from '../../src/role.ts';

const LARGEST_OVER_IPV4 = 65_507;
const DROPPED = 'jet_datagrams_dropped_total';

const listenOnUdp = (link, ...flags) => start(['connect', link, '--listen', 'udp://127.0.0.1:0', ...flags]);

async function tunnelTo(service, ...connectFlags) {
  const relay = await startRelay();
  const exposer = await startExpose({ text: `udp://${service}` }, relay.url('ws'), '--admin', '0');
  return { relay, exposer, local: await listenOnUdp(exposer.link, '--admin', '0', ...connectFlags) };
}

test('each sender has its own flow, datagrams of every size stay whole, and open flows do not delay a stop', async () => {
  const service = await udpEcho();
  const { exposer, local } = await tunnelTo(service.text, '--drain-timeout', '1h');
  const senders = [await UdpPeer.open(), await UdpPeer.open()];
  const sent = senders.map(() => [0, 1, 0, 1500, 9, LARGEST_OVER_IPV4].map((size) => randomBytes(size)));
  for (const [index, sender] of senders.entries()) {
    for (const datagram of sent[index]) sender.send(datagram, local.address());
    await sender.receive(6);
  }
  expect(senders.map(({ received }) => received)).toEqual(sent);
  expect(service.senders.size).toBe(2);
  await local.stop();
  await eventually(async () => expect(await metric(exposer, 'connections')).toBe(0));
  expect(complaints(exposer, local)).toEqual([]);
});

test('an idle flow ends quietly at both peers, and its sender gets a new one', async () => {
  const service = await udpEcho();
  const { exposer, local } = await tunnelTo(service.text, '--udp-idle-timeout', '100ms');
  const sender = await UdpPeer.open();
  for (const count of [1, 2]) {
    sender.send(Buffer.from('hi'), local.address());
    await service.receive(count);
    for (const role of [local, exposer])
      await eventually(async () => expect(await metric(role, 'connections')).toBe(0));
  }
  expect(await metric(exposer, 'connections_total')).toBe(2);
  expect(complaints(exposer, local)).toEqual([]);
});

test('while the relay is away datagrams are dropped and counted, and then the same flow goes on', async () => {
  const service = await udpEcho();
  const { relay, local } = await tunnelTo(service.text);
  const sender = await UdpPeer.open();
  sender.send(Buffer.from('before'), local.address());
  await sender.receive(1);
  await relay.stop('SIGKILL');
  await local.logged({ code: 'JET_CARRIER_LOST' });
  for (let count = 0; count < 5; count++) sender.send(Buffer.from('stale'), local.address());
  await eventually(async () => expect(await metric(local, DROPPED)).toBe(5));

  await start(['jet-relay', '--listen', relay.url('ws')]);
  await local.logged(/the streams go on/);
  sender.send(Buffer.from('after'), local.address());
  expect((await sender.receive(2)).map(String)).toEqual(['before', 'after']);
  expect(service.senders.size).toBe(1);
});

test('a client of the wrong kind is told so, and the two kinds of one address have their own keys', async () => {
  const [relay, { text }, state] = [await startRelay(), await echoServer(), tempDir()];
  const exposeAs = (target) => start(['expose', target, '--relay', relay.url('ws'), '--state', state]);
  const [tcp, udp] = await Promise.all([exposeAs(text), exposeAs(`udp://${text}`)]);
  expect(readdirSync(join(state, 'targets'))).toHaveLength(2);

  expect((await wayleave(['connect', udp.link])).stderr).toContain('the exposed service takes UDP, not TCP');
  const local = await listenOnUdp(tcp.link);
  (await UdpPeer.open()).send(Buffer.from('hi'), local.address());
  await local.logged({ code: 'JET_TARGET_IS_TCP' });
});

test.for([
  ['connect 127.0.0.1:9 --listen udp://0', 'only a route that ends in a jet:// link carries UDP'],
  ['expose udp://9 --relay ws://127.0.0.1:9 --send-proxy v2', '--send-proxy cannot go with a udp:// service'],
])('%s is refused', async ([line, message]) => {
  expect((await wayleave([...line.split(' '), '--check'])).stderr).toContain(message);
});

describeWithPeers(['dig'], 'with dig', () => {
  test('a name is resolved', async () => {
    const dns = await UdpPeer.open();
    dns.socket.on('message', (query, { address, port }) => {
      const question = query.subarray(12, query.indexOf(0, 12) + 5);
      const [counts, record] = ['84000001000100000000', 'c00c000100010000003c0004c0000207'];
      const answer = [query.subarray(0, 2), Buffer.from(counts, 'hex'), question, Buffer.from(record, 'hex')];
      dns.send(Buffer.concat(answer), { host: address, port });
    });
    const { local } = await tunnelTo(dns.text);
    const where = ['@127.0.0.1', '-p', String(local.address().port)];
    const { stdout } = await run('dig', ['-r', ...where, '+noall', '+answer', '+timeout=20', 'host.test']);
    expect(stdout).toMatch(/^host\.test\.\s+60\s+IN\s+A\s+192\.0\.2\.7\n$/);
  });
});

describeWithPeers(['turnserver', 'turnutils_stunclient'], 'with coturn', () => {
  test('a STUN client learns its address', async () => {
    const { local } = await tunnelTo(`127.0.0.1:${await startStunServer()}`);
    expect(await askStun(local.address())).toMatch(/UDP reflexive addr: 127\.0\.0\.1:\d+/);
  });
});
