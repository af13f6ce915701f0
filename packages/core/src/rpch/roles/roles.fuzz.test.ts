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

test('in any interleaving, every PDU arrives once and in order, within every window and Content-Length', () => {
  const seen = new Set();
  fc.assert(
    fc.property(scenario, (settings) => {
      const simulation = new Simulation(settings, new ManualClock());
      simulation.run();
      expect(simulation.failures[0]).toBeUndefined();
      expect(simulation.outcome()).toEqual({ delivered: true, ended: true, rows: 0, timers: 0 });
      for (const event of simulation.seen) seen.add(event);
    }),
    fuzzRuns(250),
  );
  expect([...seen]).toEqual(
    expect.arrayContaining(['IN_R1/B2', 'IN_R2/A3', 'OUT_R1/A4', 'OUT_R2/B3', 'PingTrafficSentNotify', 'both at once']),
  );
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
