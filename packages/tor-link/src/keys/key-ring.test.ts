import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseTorHop } from '@wayleave/core/tor';
import { closeLater, eventually, ManualClock, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startRelay } from '../../test/relays.ts';
import { hopFromDescriptor, openCircuit } from '../index.ts';
import { DAY_MS } from './key-file.ts';

const fixture = (name) => new URL(`../../fixtures/${name}`, import.meta.url);
const keysIn = (hop) => hop.trim().split('?')[1];
const linkKeys = (stateDir) => readFileSync(join(stateDir, 'tor-link-keys.json'), 'utf8');
const reach = async (relay, hop, clock) =>
  closeLater(await openCircuit([`${relay.link.split('?')[0]}?${keysIn(hop)}`], { clock }));

function storedState() {
  const stateDir = tempDir();
  cpSync(fixture('state'), stateDir, { recursive: true });
  return { stateDir, clock: new ManualClock(Date.parse(JSON.parse(linkKeys(stateDir)).created)) };
}

test('the stored keys, hop and descriptor of the first release open, and agree', async () => {
  const hop = readFileSync(fixture('hop.txt'), 'utf8');
  const state = storedState();
  const before = linkKeys(state.stateDir);
  const relay = await startRelay(state);
  await reach(relay, hop, state.clock);
  expect([keysIn(relay.link), linkKeys(state.stateDir)]).toEqual([keysIn(hop), before]);
  expect(hopFromDescriptor(readFileSync(fixture('descriptor.txt'), 'utf8'))).toBe(hop.trim());
});

test('keys are private to their owner', async () => {
  const stateDir = tempDir();
  await startRelay({ stateDir });
  expect(readdirSync(stateDir).map((name) => statSync(join(stateDir, name)).mode & 0o777)).toEqual([
    0o600, 0o600, 0o600,
  ]);
});

test('link keys change daily and onion keys as set; an old one holds for its grace, also across a restart', async () => {
  const { stateDir, clock } = storedState();
  const options = { stateDir, clock, onionKeyLifetimeMs: 10 * DAY_MS, onionKeyGraceMs: 7 * DAY_MS };
  const relay = await startRelay(options);
  const [oldHop, oldLinkKeys] = [relay.link, linkKeys(stateDir)];
  clock.advance(DAY_MS);
  await eventually(() => expect(linkKeys(stateDir)).not.toBe(oldLinkKeys));
  expect(relay.link).toBe(oldHop);

  clock.advance(9 * DAY_MS);
  await eventually(() =>
    expect(relay.log.records).toMatchObject([{ hop: expect.not.stringContaining(keysIn(oldHop)) }]),
  );
  expect(hopFromDescriptor(await relay.descriptor())).toBe(relay.link);
  expect(parseTorHop(relay.link).edKey).toEqual(parseTorHop(oldHop).edKey);
  await relay.close();

  clock.advance(7 * DAY_MS);
  const restarted = await startRelay(options);
  (await reach(restarted, oldHop, clock)).close();
  clock.advance(1);
  await expect(reach(restarted, oldHop, clock)).rejects.toMatchObject({ code: 'TOR_CIRCUIT_REFUSED' });
  await reach(restarted, relay.link, clock);
});

test('after a long stop, expired link keys are replaced before the first link', async () => {
  const { stateDir, clock } = storedState();
  clock.advance(400 * DAY_MS);
  const relay = await startRelay({ stateDir, clock, onionKeyLifetimeMs: 0 });
  expect((await reach(relay, readFileSync(fixture('hop.txt'), 'utf8'), clock)).isUsable).toBe(true);
});

test('an onion key that cannot be stored is never advertised, and service goes on', async () => {
  const { stateDir, clock } = storedState();
  const relay = await startRelay({ stateDir, clock });
  const hop = relay.link;
  rmSync(join(stateDir, 'tor-onion-keys.json'));
  mkdirSync(join(stateDir, 'tor-onion-keys.json'));
  clock.advance(28 * DAY_MS);
  await eventually(() => expect(relay.log.records[0]).toMatchObject({ code: 'STATE_UNWRITABLE' }));
  expect(relay.link).toBe(hop);
  await reach(relay, hop, clock);
});

test.each(['tor-identity.json', 'tor-onion-keys.json'])(
  'a damaged %s stops the start, unquoted and untouched',
  async (name) => {
    const state = storedState();
    const path = join(state.stateDir, name);
    const damaged = readFileSync(path, 'utf8').slice(0, 200);
    writeFileSync(path, damaged);
    await expect(startRelay(state)).rejects.toMatchObject({
      code: 'STATE_DAMAGED',
      message: `${path} is damaged, or from a later version`,
    });
    expect(readFileSync(path, 'utf8')).toBe(damaged);
  },
);
