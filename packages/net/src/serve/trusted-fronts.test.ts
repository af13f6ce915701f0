import { PassThrough } from 'node:stream';
import { formatAddress } from '@wayleave/core';
import { parseRequestHead } from '@wayleave/core/http';
import { expect, onTestFinished, test } from 'vitest';
import { asConnection, checkListenOptions, dialTcp, listen, readMessage, SessionTable } from '../index.ts';

const request = (lines) =>
  `GET / HTTP/1.1\r\n${[lines ?? []]
    .flat()
    .map((line) => `X-Forwarded-For: ${line}\r\n`)
    .join('')}\r\n`;

/** Sends the requests on one connection, and gives the session's client after each. */
async function clientsOf(options, requests, preamble = '') {
  const clients = [];
  const server = await listen({ listen: ['127.0.0.1:0'], ...options }, async (connection, session) => {
    while (clients.length < requests.length) {
      session.takeForwardedFor((await readMessage(connection, parseRequestHead)).headers);
      clients.push(session.client);
    }
    connection.end();
  });
  onTestFinished(() => server.close());
  const connection = await dialTcp(server.endpoints[0].address);
  const own = formatAddress(connection.origin.local);
  connection.write(preamble + requests.join(''));
  await connection.toArray();
  return clients.map((client) => (client === own ? 'the peer' : client));
}

const trustFront = ['127.0.0.1', '10.0.0.0/8'];

test.for([
  [['198.51.100.7'], '198.51.100.7:1'],
  [['203.0.113.9, 198.51.100.7, 10.1.1.1'], '198.51.100.7:1'],
  [['203.0.113.9', '198.51.100.7', '::ffff:10.1.1.1'], '198.51.100.7:1'],
  [['10.2.2.2,10.1.1.1'], '10.2.2.2:1'],
  [['198.51.100.7:4711'], '198.51.100.7:4711'],
  [['2001:DB8:0::7'], '[2001:db8::7]:1'],
  [['[2001:db8::7]:4711'], '[2001:db8::7]:4711'],
  [['203.0.113.9, unknown, 10.1.1.1'], '10.1.1.1:1'],
  [['203.0.113.9, unix:'], 'the peer'],
  [['198.51.100.7:65536'], 'the peer'],
  [[], 'the peer'],
])('from a trusted front, %j names %s', async ([lines, client]) => {
  expect(await clientsOf({ trustFront }, [request(lines)])).toEqual([client]);
});

test.for([undefined, ['10.0.0.0/8', 'unix']])('a stranger is not believed (%#)', async (fronts) => {
  expect(await clientsOf({ trustFront: fronts }, [request('198.51.100.7')])).toEqual(['the peer']);
});

test('each request on a kept-alive connection has its own client', async () => {
  const requests = [request('198.51.100.7'), request('198.51.100.8'), request()];
  expect(await clientsOf({ trustFront }, requests)).toEqual(['198.51.100.7:1', '198.51.100.8:1', 'the peer']);
});

test.for([
  ['10.1.1.1', '198.51.100.7:1'],
  ['203.0.113.9', '203.0.113.9:5'],
])('behind a PROXY header from %s, the client is %s', async ([source, client]) => {
  const options = { trustFront, acceptProxy: { trusted: ['127.0.0.1'] } };
  const header = `PROXY TCP4 ${source} 192.0.2.1 5 80\r\n`;
  expect(await clientsOf(options, [request('198.51.100.7')], header)).toEqual([client]);
});

test.for([
  [{}, true],
  [{ local: { host: '192.0.2.1', port: 80 } }, false],
])('"unix" and a nameless peer at %j: trusted is %s', ([origin, expected]) => {
  let trusted;
  new SessionTable({ trustFront: ['unix'] }).serve(asConnection(new PassThrough(), origin), (session) => {
    session.established();
    trusted = session.takeForwardedFor(new Map());
  });
  expect(trusted).toBe(expected);
});

test('a misspelt front is refused before anything listens', () => {
  expect(() => checkListenOptions({ listen: [], trustFront: ['nginx'] })).toThrow('"nginx" is not an IP address');
});
