import { exactly } from '@wayleave/core';
import { closeLater, defer, eventually, ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { dialTcp, listen, Monitor, readMessage } from '../index.ts';

/** A client is served if its one byte comes back. */
async function server(options) {
  const [clock, monitor] = [new ManualClock(), new Monitor()];
  const listener = await listen({ listen: ['0'], clock, monitor, ...options }, async (connection, session) => {
    const byte = await readMessage(connection, exactly(1));
    session.established();
    connection.resume().write(byte);
  });
  closeLater(listener);
  async function open(localAddress) {
    const connection = await dialTcp(listener.endpoints[0].address, { localAddress });
    defer(() => connection.destroy());
    return connection;
  }
  async function served(host) {
    try {
      const connection = await open(options.acceptProxy ? '127.0.0.1' : host);
      connection.write(options.acceptProxy ? `PROXY TCP4 ${host} 127.0.0.1 1 1\r\nx` : 'x');
      await readMessage(connection, exactly(1));
      return connection.resume();
    } catch {
      return undefined;
    }
  }
  async function tally(host, tries) {
    let count = 0;
    for (let index = 0; index < tries; index++) if (await served(host)) count++;
    return count;
  }
  return { clock, monitor, open, served, tally, errors: () => Object.fromEntries(monitor.errors) };
}

const WAYS = [
  ['directly', {}],
  ['behind a balancer', { acceptProxy: { trusted: '127.0.0.1' } }],
];

test.each(WAYS)('%s, a lone client may fill the server, and then gives way to others', async (_, way) => {
  const { tally, served, errors } = await server({ ...way, maxConnections: 6 });
  const oldest = await served('127.0.0.2');
  expect([await tally('127.0.0.2', 6), await tally('127.0.0.3', 4), await tally('127.0.0.4', 3)]).toEqual([5, 3, 2]);
  expect(errors()).toEqual({ TOO_MANY_CONNECTIONS: 3, CONNECTION_DISPLACED: 5 });
  expect(oldest.destroyed).toBe(false);
});

test.each(WAYS)('%s, a client is held to its limit until one of its connections closes', async (_, way) => {
  const { tally, served, errors, monitor } = await server({ ...way, maxPerClient: 2 });
  const first = await served('127.0.0.2');
  expect([await tally('127.0.0.2', 2), await tally('127.0.0.3', 2)]).toEqual([1, 2]);
  expect(errors()).toEqual({ CLIENT_LIMIT: 1 });
  first.destroy(new Error('done'));
  await eventually(() => expect(monitor.sessions.size).toBe(3));
  expect(await tally('127.0.0.2', 2)).toBe(1);
});

test.each(WAYS)('%s, a client is held to its rate', async (_, way) => {
  const { tally, errors, clock } = await server({ ...way, maxRatePerClient: 2 });
  expect([await tally('127.0.0.2', 3), await tally('127.0.0.3', 2)]).toEqual([2, 2]);
  expect(errors()).toEqual({ CLIENT_RATE: 1 });
  clock.advance(1000);
  expect(await tally('127.0.0.2', 3)).toBe(2);
});

test("a greedy client cannot displace another's slow handshake, and gives way before it does", async () => {
  const { tally, open, clock, errors } = await server({ maxConnections: 4 });
  const slow = await open('127.0.0.3');
  expect(await tally('127.0.0.2', 3)).toBe(3);
  clock.advance(1000);
  expect([await tally('127.0.0.2', 1), await tally('127.0.0.4', 1)]).toEqual([0, 1]);
  expect([errors(), slow.destroyed]).toEqual([{ TOO_MANY_CONNECTIONS: 1, CONNECTION_DISPLACED: 1 }, false]);
});

test('silent strangers from many addresses give way before running streams do', async () => {
  const { tally, open, clock, errors } = await server({ maxConnections: 5 });
  for (const last of [5, 6, 7]) await open(`127.0.0.${last}`);
  expect(await tally('127.0.0.2', 2)).toBe(2);
  clock.advance(1000);
  expect([await tally('127.0.0.3', 1), errors()]).toEqual([1, { HANDSHAKE_DISPLACED: 1 }]);
});
