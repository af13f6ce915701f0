import { join } from 'node:path';
import { StateFolder } from '@wayleave/daemon';
import { Monitor, silentLogger, systemClock } from '@wayleave/net';
import { closeLater, RecordingLogger, tempDir } from '@wayleave/testkit';
import { beforeAll, beforeEach } from 'vitest';
import { createTorClient, createTorRelay } from '../src/index.ts';
import { KeyRing } from '../src/keys/key-ring.ts';

// RSA keys are slow to make, so the tests of a file hand theirs on: the first relay of each test is the same one.
let home;
let used = 0;
beforeAll(() => void (home = tempDir()));
beforeEach(() => void (used = 0));

const nextStateDir = () => join(home, String(used++));

export function nextKeys() {
  const state = new StateFolder(nextStateDir());
  return KeyRing.open({ state, clock: systemClock, log: silentLogger, onionKeyLifetimeMs: 0, onionKeyGraceMs: 0 });
}

/** A relay that exits to loopback, with its log and its gauges. */
export async function startRelay(options = {}) {
  const [log, monitor] = [new RecordingLogger(), new Monitor()];
  const defaults = { listen: ['127.0.0.1:0'], exitAllow: ['127.0.0.1:*'], stateDir: nextStateDir(), log, monitor };
  const relay = closeLater(await createTorRelay({ ...defaults, ...options }));
  return Object.assign(relay, {
    log,
    gauge: (name) => monitor.readings.get(`tor_${name}`).read(),
    failures: () => [...monitor.errors.keys()],
  });
}

export function clientOf(relays, options = {}) {
  return closeLater(createTorClient({ hops: relays.map(({ link }) => link), ...options }));
}

/** The hop with some parameters changed, and those that are `undefined` left out. */
export function changed({ link }, parameters) {
  const url = new URL(link);
  for (const [name, value] of Object.entries(parameters)) {
    if (value === undefined) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return { link: url.href };
}
