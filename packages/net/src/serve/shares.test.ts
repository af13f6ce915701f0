import { expect, test } from 'vitest';
import { clientOf, Shares } from './shares.ts';

const at = (host) => clientOf({ remote: { host, port: 1 } });

test('a client is an IPv4 address in any spelling, or an IPv6 /64', () => {
  expect(['::ffff:192.0.2.1', '::FFFF:c000:201'].map(at)).toEqual(['192.0.2.1', '192.0.2.1']);
  expect(at('2001:db8::1')).toBe(at('2001:db8:0:0:ffff::2%eth0'));
  expect(at('2001:db8::1')).not.toBe(at('2001:db8:0:1::1'));
});

test('the newest item of the greediest client goes, until shares are even', () => {
  const shares = new Shares();
  const releases = new Map([1, 2, 3, 4, 5].map((item) => [item, shares.add('greedy', item)]));
  expect(shares.toDisplace('greedy')).toBeUndefined();
  const displaced = [];
  for (let item; (item = shares.toDisplace('new'));) {
    shares.add('new', 0);
    displaced.push(item);
    releases.get(item)();
    releases.get(item)();
  }
  expect([displaced, shares.size, shares.heldBy('greedy'), shares.heldBy('new')]).toEqual([[5, 4], 5, 3, 2]);
});

test('the parts of one client share its places, and more parts win it no more', () => {
  const shares = new Shares();
  for (const item of [1, 2, 3]) shares.add('client', item, 'first');
  shares.add('client', 4, 'second');
  expect(shares.toDisplace('client', 'first')).toBeUndefined();
  expect([shares.toDisplace('client', 'third'), shares.toDisplace('other')]).toEqual([3, 3]);
  for (const item of [5, 6, 7]) shares.add('other', item, `part ${item}`);
  expect(shares.toDisplace('other', 'another')).toBeUndefined();
});

test('the greediest is known after any adds and releases', () => {
  const [shares, held] = [new Shares(), [[], [], [], []]];
  for (let step = 1, seed = 1; step < 5000; step++) {
    seed = (seed * 48271) % 0x7fffffff;
    const client = seed % 4;
    if ((seed >> 8) % 2) held[client].push(shares.add(String(client), client));
    else held[client].shift()?.();
    const most = Math.max(...held.map(({ length }) => length));
    expect(held[shares.toDisplace('new')]?.length).toBe(most > 1 ? most : undefined);
  }
});

test('where nothing can be displaced, a lone client gets nearly all, and dozens like it leave room', () => {
  const shares = new Shares();
  const fill = (client) => {
    while (shares.hasRoomFor(client, 100_000)) shares.add(client, 0);
  };
  fill('first');
  expect(shares.size).toBe(93_750);
  for (let index = 0; index < 100; index++) fill(`client ${index}`);
  expect(shares.hasRoomFor('new', 100_000)).toBe(true);
});
