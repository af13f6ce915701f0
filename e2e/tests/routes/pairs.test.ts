import { openRoute } from '@wayleave/cli';
import { adoptSocket, dialTcp, pump } from '@wayleave/net';
import { closeLater, createAuthority, expectEcho, readBytes, serveTcp } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { HOP_KINDS } from '../../src/hops.ts';

const kinds = Object.keys(HOP_KINDS);
// These go to whatever target they are given; the rest end at a place of their own.
const OPEN_ENDED = ['socks5', 'socks4a', 'http', 'https'];

const [near, far] = [{}, {}];
let authority, service, switchboard, switchedTo;
let switched = 0;

beforeAll(async () => {
  authority = await createAuthority();
  service = await serveTcp((socket) => (socket.write('banner'), socket.pipe(socket)));
  // Every near hop ends here, so that one set of them serves for every far hop in turn.
  switchboard = await serveTcp(async (socket) => {
    switched++;
    await pump(adoptSocket(socket), await dialTcp(switchedTo)).catch(() => {});
  });
  for (const kind of kinds) {
    const nearTarget = kind === 'tor' ? { text: '127.0.0.1:*' } : switchboard;
    [near[kind], far[kind]] = await Promise.all([
      HOP_KINDS[kind](nearTarget, authority),
      HOP_KINDS[kind](service, authority),
    ]);
  }
}, 300_000);

describe.each(kinds)('over %s', (first) => {
  test.each(kinds)('%s carries a banner, bulk and a half-close', async (second) => {
    switchedTo = far[second].entrance;
    const before = switched;
    const crossed = new Set();
    const route = closeLater(await openRoute([...near[first].hops, ...far[second].hops], authority));
    const connection = await route.dial(service, { onHop: ({ hop }) => crossed.add(hop) });
    expect(String(await readBytes(connection, 6))).toBe('banner');
    await expectEcho(connection, 300_000);
    expect(crossed.size).toBe(near[first].hops.length + far[second].hops.length);
    expect(switched > before).toBe(![...OPEN_ENDED, 'tor'].includes(first));
  });
});
