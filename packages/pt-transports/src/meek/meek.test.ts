import { once } from 'node:events';
import { createServer } from 'node:http';
import { dialTcp } from '@wayleave/net';
import { closeLater, defer, echoServer, eventually, expectEcho, ManualClock, readAll, serve } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { meek } from './index.ts';

const ID = 'a'.repeat(32);

async function meekServer(handle, options = {}) {
  const streams = [];
  const accept = async (session) => {
    session.established();
    streams.push(session.connection);
    await handle(session);
  };
  const server = closeLater(await meek.server({})({ listen: ['0'], ...options }, accept));
  const { address } = server.endpoints[0];
  const post = (body: string, headers = {}) => {
    return fetch(`http://127.0.0.1:${address.port}/`, {
      method: 'POST',
      body,
      headers: { 'X-Session-Id': ID, ...headers },
    });
  };
  return { address, streams, post };
}

async function dial(address, options = {}, below = dialTcp) {
  const connection = await meek.client({})(below)(address, options);
  defer(() => connection.destroy());
  return connection;
}

test('a plain client gets the last bytes, and its later polls start no new stream', async () => {
  const { post, streams } = await meekServer((session) => session.connection.resume().end('all'));
  expect(await (await post('')).text()).toBe('all');
  for (let poll = 0; poll < 2; poll++) await expect(post('')).rejects.toThrow('fetch failed');
  expect(streams.map(({ errored, readableEnded }) => [errored, readableEnded])).toEqual([[null, true]]);
});

test.for([
  [{}, 120_000],
  [{ 'X-Session-Turn': '0' }, 30_000],
] as const)('a client that sent %j and stopped polling is cut after %i ms', async ([headers, ms]) => {
  const clock = new ManualClock();
  const { post, streams } = await meekServer((session) => session.connection.write('hi'), { clock });
  await post('', headers);
  clock.advance(ms - 1);
  expect(streams[0].destroyed).toBe(false);
  clock.advance(1);
  expect(streams[0].errored).toHaveProperty('code', 'PEER_SILENT');
});

test('a lost or repeated request breaks the stream, and one from before a restart starts none', async () => {
  const { post, streams } = await meekServer(() => {});
  const statuses = [];
  for (const turn of ['7', '0', '1', '1', '2']) statuses.push((await post('x', { 'X-Session-Turn': turn })).status);
  expect(statuses).toEqual([410, 200, 200, 410, 410]);
  expect(streams.map(({ errored }) => errored.code)).toEqual(['CONNECTION_CUT']);
});

test('the client carries on when its HTTP connection is closed between requests', async () => {
  const echo = await echoServer();
  const { address } = await meekServer((session) => session.forward(dialTcp, echo));
  const wires = [];
  const client = await dial(address, {}, async (...args) => {
    const wire = await dialTcp(...args);
    const write = wire.write.bind(wire);
    let requests = 0;
    wire.write = (bytes) => (++requests > 3 ? wire.end() : write(bytes));
    return wires[wires.push(wire) - 1];
  });
  await expectEcho(client, 1_000_000);
  expect(wires.length).toBeGreaterThan(3);
});

test.for([
  ['before', 'ping'],
  ['after', 'CONNECTION_CUT'],
])('a 502 from a front %s it passed the request on never repeats a byte', async ([when, outcome]) => {
  const received = [];
  const { post } = await meekServer(({ connection }) =>
    connection.on('data', (bytes) => received.push(bytes) && connection.write(bytes)),
  );
  let failed = false;
  const front = createServer(async (request, response) => {
    const body = (await readAll(request)).toString();
    const fails = body !== '' && !failed;
    failed ||= fails;
    if (fails && when === 'before') return response.writeHead(502).end();
    const reply = await post(body, { 'X-Session-Turn': request.headers['x-session-turn'] }).catch(() => undefined);
    if (fails || !reply) return response.writeHead(502).end();
    const turn = { 'X-Session-Turn': reply.headers.get('x-session-turn') ?? '' };
    return response.writeHead(reply.status, turn).end(await reply.text());
  });
  const client = await dial(await serve(front));
  client.write('ping');
  expect(await once(client, 'data').then(String, ({ code }) => code)).toBe(outcome);
  expect(received.join('')).toBe('ping');
});

test('the client works with a plain server that chunks its replies, and polls ever more slowly', async () => {
  const [clock, requests] = [new ManualClock(), []];
  const address = await serve(
    createServer(async (request, response) => {
      const body = await readAll(request);
      requests.push({ at: clock.now(), headers: request.headers });
      response.setHeader('Connection', 'close').write(body);
      response.end();
    }),
  );
  const pauses = [];
  const watched = {
    now: () => clock.now(),
    after(ms, callback) {
      if (ms <= 5000 && pauses.push(ms) <= 12) setImmediate(() => clock.advance(ms));
      return clock.after(ms, callback);
    },
  };
  const client = await dial(address, { clock: watched });
  await eventually(() => expect(pauses).toHaveLength(13));
  expect([...pauses.slice(0, 3), pauses.at(-1)]).toEqual([100, 150, 225, 5000]);
  client.end('ping');
  expect((await once(client, 'data')).toString()).toBe('ping');
  expect(new Set(requests.map(({ headers }) => headers['x-session-id'])).size).toBe(1);
  expect(requests[0].headers).not.toHaveProperty('user-agent');
});
