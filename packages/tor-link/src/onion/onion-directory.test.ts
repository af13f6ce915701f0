import { closeLater, ManualClock, outcomeOf, readAll } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { OnionService } from '../../test/onion-service.ts';
import { startRelay } from '../../test/relays.ts';
import { openCircuit } from '../index.ts';
import { DescriptorStore } from './descriptor-store.ts';

async function ask(circuit, line, body = '') {
  const stream = await circuit.openDirectory();
  stream.write(`${line} HTTP/1.0\r\nContent-Length: ${body.length}\r\n\r\n${String(body)}`);
  const response = String(await readAll(stream));
  return [Number(response.slice(9, 12)), response.slice(response.indexOf('\r\n\r\n') + 4)];
}

test('a relay keeps the newest descriptor of a service, but not for a first hop', async () => {
  const [first, relay, service] = [await startRelay(), await startRelay(), new OnionService()];
  const [circuit, direct] = [
    closeLater(await openCircuit([first.link, relay.link])),
    closeLater(await openCircuit([relay.link])),
  ];
  const [get, post] = [`GET /tor/hs/3/${service.name}`, 'POST /tor/hs/3/publish'];
  expect(await ask(circuit, get)).toEqual([404, '']);
  const uploads = [
    { revision: 9 },
    { revision: 10, size: 30_000 },
    { revision: 10 },
    { revision: 9 },
    { revision: 11, size: 40_000 },
  ].map((each) => service.descriptor(each));
  const statuses = [];
  for (const upload of uploads) statuses.push((await ask(circuit, post, upload))[0]);
  expect(statuses).toEqual([200, 200, 400, 400, 400]);
  expect(await ask(direct, post, service.descriptor({ revision: 12 }))).toEqual([503, '']);
  expect(await ask(direct, get)).toEqual([503, '']);
  expect(await ask(circuit, get)).toEqual([200, String(uploads[1])]);
});

const edited = (service, ...change) => Buffer.from(String(service.descriptor()).replace(...change));

test.each([
  ['a changed revision', (service) => edited(service, 'counter 1', 'counter 2')],
  ['text after the signature', (service) => edited(service, /$/, 'more\n')],
  ['two revisions', (service) => service.descriptor({ revision: '1\nrevision-counter 2' })],
  ["a stranger's certificate", (service) => service.descriptor({ certifier: new OnionService().key })],
  ['an expired certificate', (service) => service.descriptor({ expiresAt: Date.UTC(2025, 0) })],
  ['a lifetime over 12 hours', (service) => service.descriptor({ minutes: 721 })],
])('a descriptor with %s is refused', (_fault, make) => {
  const [store, service] = [new DescriptorStore(new ManualClock()), new OnionService()];
  expect(outcomeOf(() => store.add(make(service))).code).toMatch(/^TOR_BAD_(DESCRIPTOR|CERT)/);
  expect(store.fetch(service.name)).toBeUndefined();
});

test('a descriptor lasts for the lifetime that it states', () => {
  const [clock, service] = [new ManualClock(), new OnionService()];
  const store = new DescriptorStore(clock);
  store.add(service.descriptor({ minutes: 30 }));
  clock.advance(30 * 60_000 - 1);
  expect(store.fetch(service.name)).toBeDefined();
  clock.advance(1);
  expect(store.fetch(service.name)).toBeUndefined();
});

test('a flood of uploads pushes out no service in use, and a flood of fetches leaves room for a new one', () => {
  const store = new DescriptorStore(new ManualClock(), 100_000);
  const upload = (service = new OnionService()) => {
    store.add(service.descriptor({ size: 7000 }));
    return service;
  };
  const isHeld = ({ name }) => store.fetch(name) !== undefined;
  const used = upload();
  expect(isHeld(used)).toBe(true);
  const flood = Array.from({ length: 30 }, () => upload());
  expect(isHeld(used)).toBe(true);
  expect(flood.filter(isHeld)).toEqual(flood.slice(-8));
  const newcomer = upload();
  for (let count = 0; count < 30; count++) isHeld(upload());
  expect(isHeld(newcomer)).toBe(true);
});
