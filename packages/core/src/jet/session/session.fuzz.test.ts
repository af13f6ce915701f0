import { expectRobustDecoder, expectRobustParser, fuzzRuns, inAnySplit, mutationsOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation } from '../../../test/jet/session-simulation.ts';
import { encodeCode, encodeFrame, encodeNumbers } from './frames.ts';
import { encodeHello, parseHello } from './hello.ts';
import { decodeNotice, decodeStreamRequest, encodeMessage } from './messages.ts';
import { BASE_WINDOW } from './receive-window.ts';

const BUDGET = 4 * 1024 * 1024;
const side = fc.constantFrom('client', 'service');
const size = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 400_000 }));
const step = fc.record({
  action: fc.constantFrom(
    ...Object.entries({ open: 2, write: 8, flush: 8, deliver: 14, end: 1, stall: 1, resume: 1, reset: 1 })
      .concat(Object.entries({ connect: 2, cut: 1, notice: 1, wait: 1 }))
      .flatMap(([action, weight]) => Array(weight).fill(action)),
  ),
  side,
  which: fc.nat(5),
  size,
});

function play(simulation, { action, side, which, size }, notices) {
  const peer = simulation[side];
  const application = peer.applications[which % peer.applications.length];
  // Mostly the newest, but what is still on its way over an older carrier arrives too.
  const link = simulation.links.at(-1 - (which > 2 ? which - 2 : 0)) ?? simulation.links.at(-1);
  if (action === 'open') simulation.client.open();
  if (action === 'write') application?.write(size);
  if (action === 'flush') peer.flush(size);
  if (action === 'deliver') simulation.deliver(link, side, size);
  if (action === 'end') application?.end();
  if (action === 'stall' && application) application.stalled = true;
  if (action === 'resume') application?.resume();
  if (action === 'reset' && which === 0) peer.applications.at(-1)?.reset();
  if (action === 'connect') simulation.connect();
  if (action === 'wait') simulation.clock.advance(size % 500);
  if (action === 'notice') peer.machine.notify(Buffer.from(`notice ${notices[side]++}`));
  if (action !== 'cut') return;
  // Only this side notices, and what it had written ends at any byte.
  link[side].outbox = [Buffer.concat(link[side].outbox).subarray(0, size)];
  peer.detach(link[side]);
}

test('streams arrive whole over carriers that are cut at any byte, overlap and come late', () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 250, size: 'max' }), (steps) => {
      const simulation = new Simulation({ windowBudget: BUDGET, keepAliveMs: 1e6 });
      const { client, service } = simulation;
      const notices = { client: 0, service: 0 };
      simulation.connect();
      client.open();
      for (const each of steps) play(simulation, each, notices);

      simulation.connect();
      simulation.settle();
      const pairs = client.applications.map((each, index) => [each, service.applications[index]]);
      const directions = [...pairs, ...pairs.map((pair) => pair.toReversed())];
      const unbroken = directions.filter((ends) => !ends.some(({ error }) => error));
      // A stalled reader holds back nobody else.
      for (const [writer, reader] of unbroken.filter(([, { stalled }]) => !stalled)) {
        expect(reader.received).toBe(writer.sent);
      }
      for (const application of pairs.flat()) application.resume();
      for (const application of pairs.flat()) application.end();
      simulation.settle();

      expect([client.machine.error, service.machine.error]).toEqual([undefined, undefined]);
      for (const [writer, reader] of directions) {
        expect(reader.corrupt).toBeUndefined();
        expect(reader.ended ? reader.received === writer.sent : reader.error instanceof Error).toBe(true);
      }
      for (const [writer, reader] of unbroken) expect([writer.delivered, reader.ended]).toEqual([true, true]);
      for (const [from, to] of [['client', service] as const, ['service', client] as const]) {
        const sent = Array.from({ length: notices[from] }, (_, index) => `notice ${index}`);
        expect(to.heard.filter((each) => each.startsWith('notice'))).toEqual(sent);
        expect([to.machine.streams, to.machine.heldBytes]).toEqual([0, 0]);
      }
    }),
    fuzzRuns(150),
  );
});

test('readers that stall hold no more than the budget, however fast they were', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(6_000_000), { minLength: 1, maxLength: 6 }), (stallsAt) => {
      const simulation = new Simulation({ windowBudget: BUDGET });
      simulation.service.onStream = (writer) => (writer.onWritten = () => writer.write(200_000))();
      simulation.connect();
      const readers = stallsAt.map((limit) => {
        const reader = simulation.client.open();
        reader.onData = () => (reader.stalled = reader.received >= limit);
        return reader;
      });
      simulation.settle();
      const before = readers.map(({ received }) => received);
      for (const reader of readers) {
        reader.onData = () => {};
        reader.resume();
      }
      const held = readers.reduce((sum, { received }, index) => sum + received - before[index], 0);
      expect(held).toBeGreaterThan(0);
      expect(held).toBeLessThanOrEqual(BUDGET + readers.length * BASE_WINDOW);
    }),
    fuzzRuns(20),
  );
});

const conversation = Buffer.concat([
  encodeNumbers('settings', 0, [1000, 4], [1000, 4]),
  encodeNumbers('next', 0, [0, 6]),
  encodeFrame('open', 1, Buffer.from('{}')),
  encodeFrame('data', 1, Buffer.from('hello')),
  encodeNumbers('credit', 1, [1000, 4]),
  encodeFrame('ping'),
  encodeNumbers('ack', 0, [0, 6], [0, 2]),
  encodeFrame('end', 1),
  encodeFrame('notice', 0, Buffer.from('{}')),
  encodeCode('reset', 1, 'JET_BUSY'),
]);

test('a dishonest peer ends its session with a coded error at worst, whatever the split', () => {
  const outcome = (who, chunks) => {
    const peer = new Simulation()[who];
    if (who === 'client') peer.open();
    const carrier = peer.machine.attach();
    for (const chunk of chunks) peer.machine.receive(carrier, chunk);
    expect(peer.machine.error ?? { fault: 'none' }).toHaveProperty('fault');
    return [peer.machine.error?.message, peer.applications.map(({ received }) => received)];
  };
  expect(outcome('service', [conversation])).toEqual([undefined, [5]]);
  fc.assert(
    fc.property(side, inAnySplit(mutationsOf([conversation])), (who, chunks) => {
      expect(outcome(who, chunks)).toEqual(outcome(who, [Buffer.concat(chunks)]));
    }),
    fuzzRuns(1000),
  );
});

test('the hello and the messages survive any input', () => {
  expectRobustParser(parseHello, [encodeHello({ id: Buffer.alloc(32, 1), epoch: 7, proof: Buffer.alloc(32, 2) })]);
  expectRobustDecoder(decodeStreamRequest, [encodeMessage({ remote: { host: '::1', port: 80 } })]);
  expectRobustDecoder(decodeNotice, [encodeMessage({ type: 'move' })]);
});
