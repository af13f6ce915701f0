import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { inflateSync } from 'node:zlib';
import { closeLater, eventually, freePort, ManualClock, readAll, serve } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { changed, startRelay } from '../../test/relays.ts';
import { fetchDescriptor, hopFromDescriptor, openCircuit } from '../index.ts';

async function request(relay, head) {
  const stream = await closeLater(await openCircuit([relay.link])).openDirectory();
  stream.write(`${head}\r\n\r\n`);
  const response = await readAll(stream);
  return {
    status: Number(response.toString('latin1', 9, 12)),
    body: response.subarray(response.indexOf('\r\n\r\n') + 4),
  };
}

test('a relay serves its descriptor, plain or deflated, directly or at the end of a circuit', async () => {
  const [first, relay] = [await startRelay(), await startRelay({ listen: ['[::1]:0'] })];
  const descriptor = await relay.descriptor();
  expect(hopFromDescriptor(descriptor)).toBe(relay.link);
  expect(await fetchDescriptor([changed(relay, { ntor: undefined, ed: undefined }).link])).toBe(descriptor);
  expect(await fetchDescriptor([first.link, relay.link])).toBe(descriptor);
  expect(String(inflateSync((await request(relay, 'GET /tor/server/authority.z HTTP/1.0')).body))).toBe(descriptor);
});

test('the descriptor advertises only what is switched on, and its contact cannot add a line', async () => {
  const plain = await (await startRelay({ exitAllow: [], contact: 'me\naccept *:*' })).descriptor();
  expect(plain).toMatch(/^proto Desc=2 FlowCtrl=1-2 HSDir=2 HSIntro=4-5 HSRend=2 Link=3-5 LinkAuth=3 Relay=2-4$/m);
  expect(plain.match(/^(accept|reject|tunnelled).*/gm)).toEqual(['reject *:*']);
  const exitAllow = ['10.0.0.0/8:80-81', 'name.test:22', '[::1]:22'];
  const full = await (
    await startRelay({ legacy: true, dirCache: { host: '127.0.0.1', port: await freePort() }, exitAllow })
  ).descriptor();
  expect(full).toMatch(
    /^proto Cons=2 Desc=2 DirCache=2 FlowCtrl=1-2 HSDir=2 HSIntro=4-5 HSRend=2 Link=1-5 LinkAuth=1,3 Microdesc=2 Relay=1-4$/m,
  );
  expect(full.match(/^(accept|reject|tunnelled).*/gm)).toEqual([
    'accept 10.0.0.0/8:80-81',
    'reject *:*',
    'tunnelled-dir-server',
  ]);
});

test('only one GET under /tor/ reaches the cache, with no header that it does not need', async () => {
  const seen = [];
  const dirCache = await serve(
    createServer(({ url, headers }, response) => seen.push([url, headers]) && response.end('x'.repeat(600_000))),
  );
  const relay = await startRelay({ dirCache });
  const { body } = await request(
    relay,
    'GET /tor/keys/all HTTP/1.0\r\nAccept-Encoding: x\r\nCookie: y\r\n\r\nGET /admin HTTP/1.0',
  );
  expect(body).toHaveLength(600_000);
  for (const [line, status] of [
    ['POST /tor/', 405],
    ['GET /admin', 404],
    ['GET /tor/../admin', 404],
    ['GET /tor/%2e%2e/admin', 404],
  ]) {
    expect((await request(relay, `${line} HTTP/1.0`)).status).toBe(status);
  }
  expect(seen).toEqual([['/tor/keys/all', { 'accept-encoding': 'x' }]]);
});

test('a request may be as long as tor makes them, and no longer than tor takes', async () => {
  const dirCache = await serve(createServer({ maxHeaderSize: 60_000 }, ({ url }, response) => response.end(url)));
  const relay = await startRelay({ dirCache });
  const pathFor = (count) => `/tor/micro/d/${Array(count).fill('A'.repeat(43)).join('-')}.z`;
  expect(String((await request(relay, `GET ${pathFor(1100)} HTTP/1.0`)).body)).toBe(pathFor(1100));
  await expect(request(relay, `GET ${pathFor(1140)} HTTP/1.0`)).rejects.toMatchObject({ fault: 'network' });
  expect(relay.failures()).toEqual(['HTTP_HEAD_TOO_LARGE']);
});

test('without a cache there is nothing else to find, and with a dead one the service is unavailable', async () => {
  const dead = await startRelay({ dirCache: { host: '127.0.0.1', port: await freePort() } });
  const statuses = await Promise.all(
    [await startRelay(), dead].map(async (relay) => (await request(relay, 'GET /tor/keys/all HTTP/1.0')).status),
  );
  expect(statuses).toEqual([404, 503]);
});

test('an upload is tried again after a refusal, and repeated before the descriptor is a day old', async () => {
  const clock = new ManualClock(Date.now());
  const uploads = [];
  const authority = await serve(
    createServer(async (incoming, response) => {
      if (incoming.method === 'POST') uploads.push(await text(incoming));
      response.writeHead(uploads.length > 1 && incoming.url === '/tor/' ? 200 : 400).end();
    }),
  );
  const relay = await startRelay({ clock, authorities: [authority] });
  const logged = (...levels) => eventually(() => expect(relay.log.records.map(({ level }) => level)).toEqual(levels));
  await logged('warn');
  clock.advance(2000);
  await logged('warn', 'info');
  clock.advance(18 * 3_600_000);
  await logged('warn', 'info', 'info');
  expect(uploads.map((descriptor) => hopFromDescriptor(descriptor))).toEqual(Array(3).fill(relay.link));
  expect(new Set(uploads.map((descriptor) => /^published .*/m.exec(descriptor)[0])).size).toBe(2);
});
