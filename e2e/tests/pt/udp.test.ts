import { describeWithPeers, eventually } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { askStun, startStunServer } from '../../src/peers/coturn.ts';
import { udpEcho, UdpPeer } from '../../src/pt/udp.ts';
import { start } from '../../src/role.ts';

async function dispatchers(target: string, flags: string[], transport = 'obfs4') {
  const server = await start(['pt-server', '--transport', transport, '--target', target, ...flags]);
  return { server, client: await start(['pt-client', '--bridge', server.link, ...flags]) };
}

test.for(['obfs4', 'meek'])(
  'two senders at once do not mix over %s, and lose nothing while the link opens',
  async (transport) => {
    const service = await udpEcho();
    const { client } = await dispatchers(service.text, ['-transparent', '-udp'], transport);
    const senders = [await UdpPeer.open(), await UdpPeer.open()];
    const sent = senders.map((_, sender) =>
      [0, 1, 1024, 1500, 20_000, ...Array(15).fill(9)].map((size, at) => Buffer.alloc(size, sender * 100 + at)),
    );
    sent[0].forEach((_, at) => senders.forEach((sender, index) => sender.send(sent[index][at], client.address())));
    expect(await Promise.all(senders.map((sender) => sender.receive(20)))).toEqual(sent);
    expect(service.senders.size).toBe(2);
  },
);

test('an idle flow ends quietly at both ends, and its sender gets a new one', async () => {
  const service = await udpEcho();
  const flags = ['--mode', 'transparent-udp', '--udp-length-order', 'little-endian', '--admin', '0'];
  const server = await start(['pt-server', '--transport', 'obfs4', '--target', service.text, ...flags]);
  const client = await start(['pt-client', '--bridge', server.link, ...flags, '--udp-idle-timeout', '200ms']);
  const sender = await UdpPeer.open();
  for (const count of [1, 2]) {
    sender.send(Buffer.from('again'), client.address());
    await service.receive(count);
    for (const role of [client, server]) {
      await eventually(async () =>
        expect(await (await fetch(`${role.adminUrl}/metrics`)).text()).toMatch(/^wayleave_connections 0$/m),
      );
    }
  }
  expect([...client.records, ...server.records].filter(({ level }) => level !== 'info')).toEqual([]);
});

describeWithPeers(['turnserver', 'turnutils_stunclient'], 'with coturn', () => {
  test('a real STUN client gets its answer through STUN mode', async () => {
    const { client } = await dispatchers(`127.0.0.1:${await startStunServer()}`, ['-mode', 'STUN']);
    // What is not STUN must not get in the way.
    const probe = await UdpPeer.open();
    probe.send(Buffer.from('not STUN'), client.address());
    probe.send(Buffer.from(`000100002112a442${'07'.repeat(12)}`, 'hex'), client.address());
    expect((await probe.receive(1))[0].readUInt16BE()).toBe(0x0101);
    expect(await askStun(client.address())).toMatch(/UDP reflexive addr: 127\.0\.0\.1:\d+/);
  });
});
