import { once } from 'node:events';
import { createServer } from 'node:net';
import { dialTcp, dialWithHandshake, readMessage } from '@wayleave/net';
import { parseResponseHead } from '@wayleave/core/http';
import { createProxy } from '@wayleave/rpch-channel';
import { inboundRole } from '@wayleave/rpch-inproxy';
import { closeLater, serveTcp } from '@wayleave/testkit';
import { createTorClient, createTorRelay } from '@wayleave/tor-link';
import { beforeAll, describe, expect, test } from 'vitest';

const ALLOWED = '127.0.0.2';
const FORBIDDEN = '127.0.0.1';

// Each of these leads to FORBIDDEN in a resolver, a URL parser or the kernel.
const DISGUISES = [
  FORBIDDEN,
  'inside.test',
  'mapped.test',
  'localhost',
  '::ffff:127.0.0.1',
  '::ffff:7f00:1',
  '0:0:0:0:0:FFFF:7F00:0001',
  '2130706433',
  '0x7f000001',
  '0x7f.1',
  '0177.0.0.1',
  '127.1',
  '127.0.0.1.',
  '127.000.000.001',
  '0',
  '0.0.0.0',
  '::ffff:0.0.0.0',
  '127.0.0.2.inside.test',
];

/** Each starts a role that dials for strangers, and gives a function that asks it for a host. */
const GUARDS = {
  async 'an RPC proxy'(rule, settings) {
    const options = { listen: ['http://127.0.0.1:0'], allow: [rule], v1: true, ...settings };
    const [{ address }] = closeLater(await createProxy([inboundRole()], options)).endpoints;
    return ({ host, port }) =>
      dialWithHandshake(dialTcp, address, {}, async (connection) => {
        connection.write(
          `RPC_CONNECT /rpc/rpcproxy.dll?${host.includes(':') ? `[${host}]` : host}:${port} HTTP/1.1\r\n\r\n`,
        );
        const { status } = await readMessage(connection, parseResponseHead);
        if (status !== 200) throw new Error(`refused with ${status}`);
        return connection;
      });
  },

  async 'a Tor exit'(rule, { dial, resolve }) {
    const guard = closeLater(await createTorRelay({ listen: ['0'] }));
    const exit = closeLater(await createTorRelay({ listen: ['0'], exitAllow: [rule], exitDial: dial, resolve }));
    return closeLater(createTorClient({ hops: [guard.link, exit.link] })).dial;
  },
};

describe.each(Object.keys(GUARDS))('the allow-list of %s', (name) => {
  const dialled = [];
  let [intrusions, rebindings] = [0, 0];
  let ask, port;

  async function resolve(host) {
    if (host === 'rebinding.test') return [rebindings++ === 0 ? ALLOWED : FORBIDDEN];
    return { 'both.test': [FORBIDDEN, ALLOWED], 'mapped.test': ['::ffff:127.0.0.1'] }[host] ?? [FORBIDDEN];
  }

  /** Whatever a broken guard lets through, only the test's own two servers are ever dialled. */
  function dial(target, options) {
    dialled.push(target.host);
    return dialTcp({ host: target.host === ALLOWED ? ALLOWED : FORBIDDEN, port }, options);
  }

  beforeAll(async () => {
    ({ port } = await serveTcp((socket) => (intrusions++, socket.destroy()), FORBIDDEN));
    const allowed = createServer((socket) => socket.on('error', () => {}).end('ncacn_http/1.0'));
    await once(closeLater(allowed).listen(port, ALLOWED), 'listening');
    ask = await GUARDS[name](`${ALLOWED}:${port}`, { dial, resolve });
  });

  test.each(DISGUISES)('holds against %s', async (host) => {
    await expect(ask({ host, port })).rejects.toBeInstanceOf(Error);
    expect({ dialled, intrusions }).toEqual({ dialled: [], intrusions: 0 });
  });

  test.each([ALLOWED, 'both.test', 'rebinding.test'])('dials only the address that it checked for %s', async (host) => {
    (await ask({ host, port })).destroy();
    expect({ dialled: dialled.splice(0), intrusions }).toEqual({ dialled: [ALLOWED], intrusions: 0 });
  });
});
