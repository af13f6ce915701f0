import { randomUUID } from 'node:crypto';
import { eventually, readAll } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startRelay } from '../test/test-relay.js';

test('create, gather under both paths, read and delete', async () => {
  const { rest, tcp, ws, binary } = await startRelay();
  const id = randomUUID();
  expect((await rest('POST', `/jet/association/${id}`)).status).toBe(200);
  const gathered = await (await rest('POST', `/jet/gather/${id}`)).json();
  expect(gathered).toEqual({ id, candidates: [tcp, ws].map(({ url }) => ({ id: expect.any(String), url })) });
  expect(await (await rest('POST', `/jet/association/${id}/candidates`)).json()).toEqual(gathered);

  const { socket } = await binary('accept', { association: id, candidate: gathered.candidates[0].id });
  const cut = readAll(socket).catch(({ code }) => code);
  const { candidates } = await (await rest('GET', `/jet/association/${id}`)).json();
  expect(candidates.map(({ state }) => state)).toEqual(['Accepted', 'Initial']);
  expect((await rest('DELETE', `/jet/association/${id}`)).status).toBe(200);
  expect(await cut).toBe('ECONNRESET');
  expect((await rest('GET', `/jet/association/${id}`)).status).toBe(404);
});

test.each([
  ['GET', '/health', 200],
  ['GET', '/jet/health', 200],
  ['GET', '/', 404],
  ['POST', '/jet/association/nonsense', 400],
  ['PUT', `/jet/association/${randomUUID()}`, 405],
  ['POST', `/jet/gather/${randomUUID()}`, 404],
  ['GET', `/jet/accept/${randomUUID()}/${randomUUID()}`, 400],
])('%s %s gives %i', async (method, path, status) => {
  expect((await (await startRelay()).rest(method, path)).status).toBe(status);
});

test('public URLs replace those of the listeners', async () => {
  const { rest, gathered } = await startRelay({ publicUrls: ['wss://relay.test'] });
  const { candidates } = await (await rest('POST', `/jet/gather/${(await gathered()).association}`)).json();
  expect(candidates.map(({ url }) => url)).toEqual(['wss://relay.test:443']);
});

test('an unused association expires, and one with a peer waiting only after that has left', async () => {
  const { rest, gathered, binary, clock, monitor } = await startRelay();
  const [unused, used] = [await gathered(), await gathered()];
  const statusOf = async ({ association }) => (await rest('GET', `/jet/association/${association}`)).status;
  const { socket } = await binary('accept', used);
  clock.advance(300_000);
  expect([await statusOf(unused), await statusOf(used)]).toEqual([404, 200]);
  socket.destroy();
  await eventually(() => expect(monitor.sessions.size).toBe(0));
  clock.advance(300_000);
  expect(await statusOf(used)).toBe(404);
});

test('the table is capped', async () => {
  const { rest } = await startRelay({ maxAssociations: 1 });
  const create = async () => (await rest('POST', `/jet/association/${randomUUID()}`)).status;
  expect([await create(), await create()]).toEqual([200, 503]);
});
