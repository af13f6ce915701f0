import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { encodeProxyHeader } from '@wayleave/core/proxy';
import { closeLater, eventually } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { claimsIn } from '../../src/faults/claims.ts';
import { launch, within } from '../../src/faults/subject.ts';

const MIB = 2 ** 20;
const BEHIND_BALANCER = ['--listen', 'udp://127.0.0.1:0', '--accept-proxy', '127.0.0.1', '--max-connections', '100'];

const LISTENERS = {
  proxyproto: async (service) => [await launch(['proxyproto', '--to', service, ...BEHIND_BALANCER])],
  async 'pt-client'(service) {
    const mode = ['--mode', 'transparent-UDP'];
    const far = ['--transport', 'webtunnel', '--listen', '127.0.0.1:0', '--target', service];
    const server = await launch(['pt-server', ...far, ...mode]);
    return [await launch(['pt-client', '--bridge', server.link, ...mode, ...BEHIND_BALANCER]), server];
  },
};

async function bound(host = '127.0.0.1') {
  const socket = closeLater(createSocket('udp4'));
  await once(socket.bind(0, host), 'listening');
  return socket;
}

function onBehalfOf(port, text, host = '127.0.0.7') {
  const ends = { source: { host, port }, destination: { host: '127.0.0.1', port: 1 } };
  return Buffer.concat([encodeProxyHeader({ version: 2, transport: 'datagram', ...ends }), Buffer.from(text)]);
}

describe.each(Object.keys(LISTENERS))('%s udp --accept-proxy', (name) => {
  const served = [];
  let roles, role;
  const send = (socket, datagram) =>
    new Promise((resolve) => socket.send(datagram, role.address().port, '127.0.0.1', resolve));

  beforeAll(async () => {
    const service = await bound();
    service.on('message', (datagram, { address, port }) => {
      served.push(String(datagram));
      service.send(datagram, port, address);
    });
    [role] = roles = await LISTENERS[name](`127.0.0.1:${service.address().port}`);
  });

  /** It asks again and again, as a UDP client must. */
  async function expectReply(balancer, clientPort, host) {
    let reply;
    balancer.on('message', (datagram) => String(datagram) === 'healthy' && (reply = datagram));
    await eventually(async () => {
      await send(balancer, onBehalfOf(clientPort, 'healthy', host));
      expect(reply).toBeDefined();
    });
  }

  test('drops a cut header, garbage, the largest lengths and a stranger, and serves a client alongside', async () => {
    const [balancer, outsider] = [await bound(), await bound('127.0.0.7')];
    const header = onBehalfOf(1, '');
    const cuts = Array.from(header, (_, length) => header.subarray(0, length));
    const claims = Object.values(claimsIn('proxy')).map((bytes) => bytes.subarray(0, 2000));
    for (const datagram of [...cuts, ...claims, Buffer.alloc(20_000, 0xff)]) await send(balancer, datagram);
    await send(outsider, onBehalfOf(2, 'forged'));
    await expectReply(balancer, 3);
    for (const code of ['PROXY_TRUNCATED', 'PROXY_NO_HEADER', 'PROXY_UNTRUSTED']) await role.logged({ code });
    expect([...new Set(served)]).toEqual(['healthy']);
  });

  test('bears a thousand flows of one client in little memory and few log lines, serves another, and forgets them', async () => {
    const balancer = await bound();
    const [memory, sockets, from] = [await role.liveBytes(), role.openSockets(), role.records.length];
    for (let port = 1000; port < 2000; port++) {
      await send(balancer, onBehalfOf(port, 'flood'));
      // The kernel drops what the role has no time for.
      if (port % 50 === 0) await role.obey({});
    }
    await role.logged({ code: 'TOO_MANY_CONNECTIONS' }, from);
    expect((await role.liveBytes()) - memory).toBeLessThan(8 * MIB);
    expect(role.records.length - from).toBeLessThan(200);
    await expectReply(await bound(), 5, '127.0.0.8');
    await role.logged({ code: 'CONNECTION_DISPLACED' }, from);
    await within(130_000, roles, () => expect(role.openSockets()).toBeLessThanOrEqual(sockets));
    await expectReply(balancer, 4);
  });
});
