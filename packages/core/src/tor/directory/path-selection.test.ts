import { fakeRelay, outcomeOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { listOf, NOW, seeded } from '../../../test/tor-directory.ts';
import { choosePath, GuardSample } from '../internal.ts';

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
const USUAL = 'Fast Running Stable Valid';
const WEIGHTS = 'Wed=5000 Wee=10000 Weg=10000 Wem=10000 Wgd=2500 Wgg=6000 Wgm=6000 Wmd=2500 Wme=0 Wmg=4000 Wmm=10000';
const web = { host: 'example.test', port: 443 };

const relay = (number, nickname, changes = {}) => fakeRelay(number, { nickname, flags: USUAL, ...changes });
const exit = (number, nickname, changes = {}) =>
  relay(number, nickname, { flags: `Exit ${USUAL}`, lines: ['p accept 22,443'], ...changes });
const guards = (count) => Array.from({ length: count }, (_, number) => fakeRelay(number, { flags: `Guard ${USUAL}` }));

function shares(count, choose) {
  const tally = {};
  for (let done = 0; done < count; done++) {
    const { nickname } = choose().status;
    tally[nickname] = (tally[nickname] ?? 0) + 1 / count;
  }
  return tally;
}

/** The shares that these weights give, to within 0.02. */
function near(weights) {
  const total = Object.values(weights).reduce((sum, weight) => sum + weight);
  const entries = Object.entries(weights).map(([name, weight]) => [name, expect.closeTo(weight / total, 1.4)]);
  return Object.fromEntries(entries);
}

function chosen(position, relays, request = {}, count = 200) {
  const [list, random] = [listOf(relays, { weights: WEIGHTS }), seeded()];
  return shares(count, () => choosePath(list, { target: web, entry: () => 'bridge', random, ...request })[position]);
}

test('exits, middles and guards are chosen by bandwidth times the factor for their flags', () => {
  const relays = [
    exit(1, 'exit', { bandwidth: 1000 }),
    exit(2, 'both', { bandwidth: 4000, flags: `Exit Guard ${USUAL}` }),
    relay(3, 'guard', { bandwidth: 5000, flags: `Guard ${USUAL}` }),
    relay(4, 'plain', { bandwidth: 3000 }),
  ];
  expect(chosen('exit', relays, {}, 10_000)).toEqual(near({ exit: 1000, both: 2000 }));
  const onlyExit = [exit(5, 'mail', { lines: ['p accept 25'] }), ...relays];
  expect(chosen('middle', onlyExit, { target: { ...web, port: 25 } }, 10_000)).toEqual(
    near({ both: 1000, guard: 2000, plain: 3000 }),
  );

  const [list, random] = [listOf(relays, { weights: WEIGHTS }), seeded()];
  const firstGuard = () => {
    const sample = new GuardSample([], random);
    sample.update(list, NOW);
    return sample.choose(list, () => true, NOW);
  };
  expect(shares(10_000, firstGuard)).toEqual(near({ both: 1000, guard: 3000 }));
});

test('an exit allows the port, is Running, Fast and not bad, and is Stable for a long-lived port', () => {
  const relays = [
    relay(0, 'middle'),
    exit(1, 'good'),
    exit(2, 'unstable', { flags: 'Exit Fast Running Valid' }),
    exit(3, 'bad', { flags: `BadExit Exit ${USUAL}` }),
    exit(4, 'slow', { flags: 'Exit Running Stable Valid' }),
    exit(5, 'down', { flags: 'Exit Fast Stable Valid' }),
    exit(6, 'six', { lines: ['p reject 1-24,26-65535', 'p6 accept 400-500'] }),
  ];
  const exitsFor = (target) => Object.keys(chosen('exit', relays, { target })).sort();
  expect(exitsFor(web)).toEqual(['good', 'unstable']);
  expect(exitsFor({ ...web, port: 22 })).toEqual(['good']);
  expect([exitsFor({ ...web, port: 25 }), exitsFor({ host: '2001:db8::1', port: 443 })]).toEqual([['six'], ['six']]);
  expect(outcomeOf(() => exitsFor({ ...web, port: 80 }))).toEqual({ code: 'TOR_NO_EXIT' });
});

test('no two hops share a family, an IPv4 /16 or an IPv6 /32', () => {
  const kin = fakeRelay(2).fingerprint;
  const last = exit(1, 'exit', {
    entryLines: ['a [2001:db8:1::1]:1'],
    lines: ['p accept 443', `family $${kin} named`, 'family-ids ed25519:a'],
  });
  const relays = [
    last,
    relay(2, 'kin', { lines: [`family $${last.fingerprint.toLowerCase()}=exit`] }),
    relay(3, 'named', { lines: ['family Exit'] }),
    relay(4, 'certified', { lines: ['family-ids ed25519:b ed25519:a'] }),
    relay(5, 'neighbour', { host: last.host.replace(/0\.1$/, '200.9') }),
    relay(6, 'neighbour6', { entryLines: ['a [2001:db8:2::1]:1'] }),
    relay(7, 'pretender', { lines: [`family $${last.fingerprint}`] }),
  ];
  expect(Object.keys(chosen('middle', relays))).toEqual(['pretender']);
  expect(outcomeOf(() => chosen('middle', relays.slice(0, -1)))).toEqual({ code: 'TOR_NO_PATH' });
});

test('relays on private addresses share a subnet only when there is no other choice', () => {
  const relays = [
    exit(1, 'exit', { host: '10.0.0.1' }),
    relay(2, 'near', { host: '10.0.0.2' }),
    relay(3, 'far', { host: '10.1.0.1' }),
  ];
  expect([relays, relays.slice(0, 2)].map((each) => Object.keys(chosen('middle', each)))).toEqual([['far'], ['near']]);
});

test('one guard is used until it fails, and again ten minutes later', () => {
  const [list, sample] = [listOf(guards(400)), new GuardSample([], seeded())];
  sample.update(list, NOW);
  const order = sample.guards.map(({ fingerprint }) => fingerprint);
  const placeAt = (now, fits = () => true) => order.indexOf(sample.choose(list, fits, now).status.fingerprint);
  expect([order.length, placeAt(NOW), placeAt(NOW, ({ status }) => status.fingerprint !== order[0])]).toEqual([
    20, 0, 1,
  ]);
  sample.failed(order[0], NOW);
  expect([placeAt(NOW + 9 * MINUTE_MS), placeAt(NOW + 10 * MINUTE_MS)]).toEqual([1, 0]);
});

test('blocking every guard shows a client no more than sixty', () => {
  const [list, sample, tried] = [listOf(guards(400)), new GuardSample([], seeded()), new Set()];
  for (let count = 0; count < 200; count++) {
    sample.update(list, NOW);
    const { fingerprint } = sample.choose(list, () => true, NOW).status;
    sample.failed(fingerprint, NOW);
    tried.add(fingerprint);
  }
  expect(tried.size).toBe(60);
});

test('a guard goes after 20 days unlisted, or after 120 days unless it was first used within 60', () => {
  const all = guards(400);
  const [unlisted, old, used] = all.map(({ fingerprint }) => fingerprint);
  const stored = [unlisted, old, used].map((fingerprint) => ({ fingerprint, sampledAt: NOW }));
  const [list, sample] = [listOf(all.slice(1)), new GuardSample(stored, seeded())];
  const keptOn = (day) => {
    sample.update(list, NOW + day * DAY_MS);
    return sample.guards.filter(({ sampledAt }) => sampledAt === NOW).map(({ fingerprint }) => fingerprint);
  };
  expect([keptOn(0), keptOn(20), keptOn(21)]).toEqual([
    [unlisted, old, used],
    [unlisted, old, used],
    [old, used],
  ]);
  sample.worked(used, NOW + 100 * DAY_MS);
  expect([keptOn(120), keptOn(121), keptOn(161)]).toEqual([[old, used], [used], []]);
});
