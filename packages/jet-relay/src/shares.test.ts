import { randomUUID } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startRelay } from '../test/test-relay.js';
import { ServiceLink } from './service-link.ts';
import { MemoryStore } from './store/memory-store.ts';

test('one client behind a front cannot take every association', async () => {
  const { rest } = await startRelay({ maxAssociations: 16, trustFront: ['127.0.0.1'] });
  const create = async (client) =>
    (await rest('POST', `/jet/association/${randomUUID()}`, { 'X-Forwarded-For': client })).status;
  for (let made = 0; made < 15; made++) expect(await create(`2001:db8::${made}`)).toBe(200);
  expect([await create('2001:db8::ffff'), await create('192.0.2.1')]).toEqual([503, 200]);
});

test.each(['name', 'token'])('the %s table keeps room for a newcomer, and forgets nothing for it', async (kind) => {
  const clock = new ManualClock();
  const store = new MemoryStore(clock, 16);
  const add = (key, client) => store.update(kind, key, () => ({ record: { key }, ttlMs: 1000 }), client);
  for (let key = 0; key < 15; key++) await add(String(key), 'greedy');
  await expect(add('more', 'greedy')).rejects.toMatchObject({ code: 'JET_BUSY' });
  await add('other', 'newcomer');
  await add('0', 'greedy');
  expect(store.count(kind)).toBe(16);
  clock.advance(1000);
  await add('more', 'greedy');
  expect(store.count(kind)).toBe(1);
});

test("a service's last offer goes to a newcomer, and the service hears that the greedy one's is off", () => {
  const [connection, settled] = [new PassThrough({ objectMode: true, highWaterMark: 5000 }), []];
  const link = new ServiceLink(connection, [], () => {});
  const offer = (id, client) =>
    link.offer({ type: 'offer', offer: { id } }, client, ({ code }) => settled.push([id, code]));
  for (let id = 1; id <= 2048; id++) offer(String(id), 'greedy');
  expect(() => offer('more', 'greedy')).toThrow(expect.objectContaining({ code: 'JET_BUSY' }));
  while (connection.read());
  offer('new', 'newcomer');
  expect(settled).toEqual([['2048', 'JET_BUSY']]);
  expect([connection.read(), connection.read()].map((text) => JSON.parse(text))).toEqual([
    { type: 'cancel', id: '2048' },
    { type: 'offer', offer: { id: 'new' } },
  ]);
});
