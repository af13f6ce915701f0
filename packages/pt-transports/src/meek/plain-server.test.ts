// Our client against other people's meek servers and fronts, which count no turns.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import { defer, eventually, ManualClock, readAll, readBytes, RecordingLogger, serve } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { meek } from './index.ts';

/** An echo service. `special` returns true when it has answered in its place. */
async function plainServer(special = () => false) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = (await readAll(request)).toString();
    requests.push({ body, headers: request.headers });
    if (!special(body, response, requests.length)) response.end(body);
  });
  return { server, requests, address: await serve(server) };
}

/** Skips the pauses between polls and tries, and no deadline. */
function hurriedClock() {
  const clock = new ManualClock();
  return {
    now: () => clock.now(),
    after(ms, callback) {
      const timer = clock.after(ms, callback);
      const skip = ms <= 5000 ? setImmediate(() => clock.advance(ms)) : undefined;
      return { cancel: () => [clearImmediate(skip), timer.cancel()] };
    },
  };
}

async function dial(address, { args = {}, clock = hurriedClock(), below = dialTcp, log } = {}) {
  const connection = await meek.client(args, { log })(below)(address, { clock });
  defer(() => connection.destroy());
  return connection;
}

async function outcomeOf(client) {
  let length = 0;
  client.on('data', (chunk) => (length += chunk.length)).once('end', () => client.end());
  await new Promise((resolve) => client.once('close', resolve));
  return { length, code: client.errored?.code };
}

test.for([
  ["meek-server's 500 is the end", 500, 'Internal server error.\n', undefined],
  ["a front's 500 is a break", 500, '<h1>Sorry</h1>', 'PT_HTTP_REFUSED'],
  ['a 502 is a break', 502, '', 'PT_HTTP_REFUSED'],
])('%s, after all that came before it', async ([, status, page, code]) => {
  const wires = [];
  const { address, requests } = await plainServer((_, response, count) =>
    count <= 12 ? response.end(Buffer.alloc(65_536)) : response.writeHead(status).end(page),
  );
  const client = await dial(address, { clock: new ManualClock(), below: recording(wires) });
  await eventually(() => expect(wires[0].destroyed).toBe(true));
  expect(await outcomeOf(client)).toEqual({ length: 12 * 65_536, code });
  expect([requests.length, wires.length]).toEqual([13, 1]);
});

const recording =
  (wires) =>
  async (...args) =>
    wires[wires.push(await dialTcp(...args)) - 1];

test.for(['with the request', 'afterwards'])('bytes that a closed service misses, %s, are an error', async (when) => {
  const { address } = await plainServer((body, response, count) => {
    return (when === 'afterwards' ? count > 1 : body) && response.writeHead(500).end('Internal server error.\n');
  });
  const client = await dial(address);
  if (when === 'afterwards') await once(client.resume(), 'end');
  client.write('late');
  expect(await outcomeOf(client)).toEqual({ length: 0, code: 'CONNECTION_CUT' });
});

test('a break is not put off for ever by a reader that reads nothing', async () => {
  const [clock, wires] = [new ManualClock(), []];
  const { address } = await plainServer((_, response, count) => response.writeHead(count > 1 ? 502 : 200).end('a'));
  const client = await dial(address, { clock, below: recording(wires) });
  await eventually(() => expect([wires[0].destroyed, clock.pendingTimers]).toEqual([true, 1]));
  expect(client.destroyed).toBe(false);
  clock.advance(10_000);
  expect(client.errored).toHaveProperty('code', 'PT_HTTP_REFUSED');
});

test.for([
  [9, { length: 4, code: undefined }],
  [10, { length: 0, code: 'PT_HTTP_REFUSED' }],
])('a request that gets %i 503s is sent ten times, with a warning', async ([refusals, outcome]) => {
  let tries = 0;
  const log = new RecordingLogger();
  const { address } = await plainServer(
    (body, response) => body && ++tries <= refusals && response.writeHead(503).end(),
  );
  expect(await outcomeOf((await dial(address, { log })).end('once'))).toEqual(outcome);
  expect(tries).toBe(10);
  expect(log.records).toMatchObject([{ code: 'MEEK_REQUEST_REPEATED' }]);
});

test.for([
  ['a 504', (response) => response.writeHead(504).end()],
  ['a close', (response) => response.destroy()],
])('a request that may have arrived is not sent again after %s', async ([, fail]) => {
  const { address, requests } = await plainServer((body, response) => body && fail(response));
  expect((await outcomeOf((await dial(address)).end('once'))).code).toBeDefined();
  expect(requests.filter(({ body }) => body)).toHaveLength(1);
});

test.for(['', 'HTTP/1.1 408 Request Timeout\r\n\r\n'])(
  'an idle connection closed with %j is replaced',
  async (last) => {
    const wires = [];
    const { server, address } = await plainServer();
    const accepted = once(server, 'connection');
    const client = await dial(address, { clock: new ManualClock(), below: recording(wires) });
    (await accepted)[0].end(last);
    await eventually(() => expect(wires[0].destroyed).toBe(true));
    client.write('ping');
    expect([(await readBytes(client, 4)).toString(), wires.length]).toEqual(['ping', 2]);
  },
);

test('after our end, polling goes on while the reply flows, and stops once it is quiet', async () => {
  const clock = hurriedClock();
  let [parts, lastAt] = [0, 0];
  const { address } = await plainServer((_, response) => {
    if (parts === 5 || clock.now() - lastAt < 10_000) return false;
    [parts, lastAt] = [parts + 1, clock.now()];
    return response.end('part');
  });
  expect(await outcomeOf((await dial(address, { clock })).end())).toEqual({ length: 20, code: undefined });
  expect(Math.round((clock.now() - lastAt) / 1000)).toBe(16);
});

test('a session that the server may have forgotten breaks, and is not carried on as a new one', async () => {
  const clock = new ManualClock();
  const { address, requests } = await plainServer((_, response) => response.end(Buffer.alloc(65_536)));
  const client = await dial(address, { clock });
  await eventually(() => expect(client.readableLength).toBe(16 * 65_536));
  clock.advance(120_000);
  let length = 0;
  client.on('data', (chunk) => (length += chunk.length) > 16 * 65_536 && client.destroy());
  await new Promise((resolve) => client.once('close', resolve));
  expect([length, client.errored?.code, requests.length]).toEqual([16 * 65_536, 'CONNECTION_CUT', 16]);
});

test('targets replace url and front, and are tried in a random order until one works', async () => {
  const { address, requests } = await plainServer((_, response) => {
    return response.req.headers.host === 'gone.test' && response.writeHead(404).end();
  });
  const targets = 'http://one.test/|blocked.test+open.test,http://gone.test/|other.test';
  const orders = new Set();
  for (let run = 0; run < 40; run++) {
    const dialled = [];
    const below = async ({ host }) => {
      if (dialled.push(host) && host === 'blocked.test') throw new Error('blocked');
      return dialTcp(address);
    };
    const args = { targets, url: 'http://old.test/', front: 'old-front.test' };
    (await dial(NO_TARGET, { args, below, clock: new ManualClock() })).destroy();
    expect([dialled.at(-1), requests.at(-1).headers.host]).toEqual(['open.test', 'one.test']);
    orders.add(dialled.join());
  }
  expect(orders.size).toBeGreaterThan(1);
  expect([...orders].join()).not.toContain('old');
});

test.for(['', 'secret', 'http://a.test/secret|', 'http://a.test/secret|b|c'])('targets=%s is refused', (targets) => {
  expect(() => meek.client({ targets })).toThrow(/^targets is not a list such as [^s]*$/);
});
