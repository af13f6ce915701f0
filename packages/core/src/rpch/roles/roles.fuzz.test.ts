import { fuzzRuns, inAnySplit, ManualClock, mutationsOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sampleOf } from '../../../test/rpch/samples.ts';
import { RTS_NAMES } from '../rts/pdus.ts';
import { Simulation } from '../../../test/rpch/simulation.ts';

const window = fc.constantFrom(8192, 8192, 20_000, 65_536, 262_144);
const lifetime = fc.constantFrom(131_072, 131_072, 200_000, 600_000);

const scenario = fc.record({
  seed: fc.integer({ min: 1, max: 2 ** 31 - 2 }),
  proxyPairs: fc.integer({ min: 1, max: 3 }),
  windows: fc.array(window, { minLength: 8, maxLength: 8 }),
  lifetimes: fc.array(lifetime, { minLength: 4, maxLength: 4 }),
  upload: fc.constantFrom(0, 300_000, 900_000),
  download: fc.constantFrom(0, 300_000, 900_000),
  server: fc.constantFrom('independent', 'independent', 'echo', 'writesFirst'),
  closer: fc.constantFrom('client', 'server'),
});

function expectCompletes(settings) {
  const simulation = new Simulation(settings, new ManualClock());
  simulation.run();
  expect(simulation.failures[0]).toBeUndefined();
  expect(simulation.outcome()).toEqual({ delivered: true, ended: true, rows: 0, timers: 0 });
  return simulation;
}

test('in any interleaving, every PDU arrives once and in order, within every window and Content-Length', () => {
  const seen = new Set();
  fc.assert(
    fc.property(scenario, (settings) => {
      for (const event of expectCompletes(settings).seen) seen.add(event);
    }),
    fuzzRuns(250),
  );
  expect([...seen]).toEqual(
    expect.arrayContaining(['IN_R1/B2', 'IN_R2/A3', 'OUT_R1/A4', 'OUT_R2/B3', 'PingTrafficSentNotify', 'both at once']),
  );
});

test.each(['client', 'server'])('a %s that reads nothing until it has written all is never stalled', (end) => {
  // More than any role holds unread. With 8 KiB to read into, the other end's acks use up whole channels.
  const lengths = { upload: 4_000_000, download: 4_000_000 };
  const wide = fc.array(fc.constantFrom(262_144, 262_144, 65_536), { minLength: 8, maxLength: 8 });
  fc.assert(
    fc.property(scenario, wide, (drawn, windows) => {
      const settings = { ...drawn, ...lengths, server: 'independent', [end]: 'writesFirst' };
      settings.windows = windows.with(end === 'server' ? 0 : 1, 8192);
      expectCompletes(settings);
    }),
    fuzzRuns(20),
  );
});

const shortChannels = { lifetimes: Array(4).fill(131_072), server: 'writesFirst', closer: 'client' };

test('a transfer completes when the client has no room for acks while a full proxy holds its successor back', () => {
  const windows = [8192, 8192, 262_144, 8192, 8192, 8192, 8192, 8192];
  expectCompletes({ ...shortChannels, seed: 1, proxyPairs: 1, windows, upload: 900_000, download: 900_000 });
});

test("a transfer completes when the client's close overtakes an OUT successor", () => {
  const windows = [262_144, 262_144, 65_536, 8192, 262_144, 8192, 8192, 20_000];
  expectCompletes({ ...shortChannels, seed: 25, proxyPairs: 3, windows, upload: 300_000, download: 300_000 });
});

test('a leg that breaks at any moment closes the virtual connection everywhere', () => {
  fc.assert(
    fc.property(scenario, fc.nat(600), (settings, steps) => {
      const simulation = new Simulation(settings, new ManualClock());
      simulation.run(steps);
      simulation.breakSomeLeg();
      simulation.runOutTheClock();
      expect(simulation.outcome()).toMatchObject({ ended: true, rows: 0, timers: 0 });
      expect(simulation.failures.filter((error) => !('fault' in error))).toEqual([]);
    }),
    fuzzRuns(150),
  );
});

test('any bytes, on any leg and in any state, give at worst a coded error and leave nothing behind', () => {
  const intrusion = inAnySplit(mutationsOf(RTS_NAMES.map(sampleOf)));
  fc.assert(
    fc.property(scenario, fc.nat(400), intrusion, (settings, steps, chunks) => {
      const simulation = new Simulation(settings, new ManualClock());
      simulation.run(steps);
      simulation.inject(chunks);
      simulation.run(500);
      simulation.breakSomeLeg();
      simulation.runOutTheClock();
      expect(simulation.failures.filter((error) => !('fault' in error))).toEqual([]);
      expect(simulation.outcome()).toMatchObject({ ended: true, rows: 0, timers: 0 });
    }),
    fuzzRuns(300),
  );
});
