import { generateKeyPairSync } from 'node:crypto';
import { finished } from 'node:stream/promises';
import { signFor } from '@wayleave/core/jet';
import { nextMessage } from '@wayleave/net/websocket';
import { eventually } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startRelay } from '../test/test-relay.js';

const id = '4daeb814-cdb6-4779-a16b-6479064e8107';
const [owner, stranger] = [generateKeyPairSync('ed25519'), generateKeyPairSync('ed25519')];

async function open(relay, path) {
  const connection = await relay.webSocket(path, { messages: true });
  const send = (message) => connection.write(JSON.stringify(message));
  return { connection, send, next: async () => JSON.parse(String(await nextMessage(connection))) };
}

async function claim(relay, { publicKey, privateKey }, standBy = false) {
  const service = await open(relay, '/jet/serve/demo');
  const signature = signFor('claim', `demo ${(await service.next()).challenge}`, privateKey);
  service.send({ type: 'claim', key: publicKey.export({ format: 'jwk' }).x, signature, url: 'wss://lb.test', standBy });
  const { type, error = type } = await service.next();
  return { ...service, verdict: error };
}

const servicesAt = ({ monitor }) => monitor.readings.get('jet_services').read();

test("the spec's offer, answer and complete are carried, and `transports` filters the candidates", async () => {
  const relay = await startRelay();
  const service = await claim(relay, owner);
  const client = await open(relay, '/jet/signal/demo');
  const offer = { id, role: 'client', transports: 'tls,wss', version: 2 };
  client.send(offer);
  const { candidates, ...rest } = await service.next();
  expect(rest).toEqual({
    type: 'offer',
    offer,
    client: { remote: expect.stringMatching(/^127/), local: relay.ws.url.slice(5) },
  });
  expect(candidates.map(({ url }) => url)).toEqual(['wss://lb.test:443?ctype=relay']);

  const answer = { id, role: 'server', version: 2, candidates };
  service.send({ type: 'answer', answer });
  expect(await client.next()).toEqual(answer);
  const complete = { candidate: { id: candidates[0].id } };
  client.send(complete);
  expect(await service.next()).toEqual({ type: 'complete', id, complete });
});

test('a stranger cannot take a name, neither with its own key nor by showing the right one', async () => {
  const relay = await startRelay();
  await claim(relay, owner);
  expect((await claim(relay, stranger)).verdict).toBe('JET_NAME_TAKEN');
  expect((await claim(relay, { ...stranger, publicKey: owner.publicKey })).verdict).toBe('JET_BAD_REQUEST');
});

test('the owner replaces its own session at once, unless it asks to stand by (bore#147)', async () => {
  const relay = await startRelay();
  const first = await claim(relay, owner);
  expect((await claim(relay, owner, true)).verdict).toBe('JET_REPLACED');
  expect((await claim(relay, owner)).verdict).toBe('claimed');
  expect(await first.next()).toEqual({ type: 'error', error: 'JET_REPLACED' });
  expect((await claim(relay, stranger)).verdict).toBe('JET_NAME_TAKEN');
});

test('a name lasts while it is used, a minute longer after a break, and not at all after a goodbye', async () => {
  const relay = await startRelay({ keepAliveMs: 0 });
  const linked = await relay.webSocket('/jet/signal/demo').catch(({ response }) => response.headers.get('jet-error'));
  expect(linked).toBe('JET_UNKNOWN_NAME');
  const service = await claim(relay, owner);
  for (let step = 0; step < 8; step++) {
    relay.clock.advance(15_000);
    expect((await claim(relay, stranger)).verdict).toBe('JET_NAME_TAKEN');
  }
  service.connection.destroy();
  await eventually(() => expect(servicesAt(relay)).toBe(0));
  await expect(relay.webSocket('/jet/signal/demo')).rejects.toMatchObject({ response: { status: 503 } });
  expect((await claim(relay, stranger)).verdict).toBe('JET_NAME_TAKEN');

  relay.clock.advance(60_000);
  const next = await claim(relay, stranger);
  expect(next.verdict).toBe('claimed');
  await finished(next.connection.end().resume());
  expect((await claim(relay, owner)).verdict).toBe('claimed');
});

test.each([
  ['says nothing', (relay) => relay.clock.advance(20_000), 'JET_SERVICE_SILENT'],
  ['goes away', (_, service) => service.connection.destroy(), 'JET_SERVICE_OFFLINE'],
  ['refuses', (_, service) => service.send({ type: 'refusal', id, error: 'JET_BUSY' }), 'JET_BUSY'],
])('a client hears of a service that %s', async (_, act, error) => {
  const relay = await startRelay();
  const service = await claim(relay, owner);
  const client = await open(relay, '/jet/signal/demo');
  client.send({ id, role: 'client', version: 3 });
  await service.next();
  act(relay, service);
  expect(await client.next()).toEqual({ error });
});

test("an offer cannot take over someone's association", async () => {
  const relay = await startRelay();
  await claim(relay, owner);
  await relay.rest('POST', `/jet/association/${id}`);
  const client = await open(relay, '/jet/signal/demo');
  client.send({ id, role: 'client', version: 2 });
  expect(await client.next()).toEqual({ error: 'JET_ASSOCIATION_EXISTS' });
  expect((await relay.rest('GET', `/jet/association/${id}`)).status).toBe(200);
});
