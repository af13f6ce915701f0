import { expectRobustParser, fuzzRuns, ManualClock } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Associations } from './associations.ts';
import { encodeClusterHello, parseClusterHello } from './cluster-hello.ts';
import { MemoryStore } from './store/memory-store.ts';
import { ignoreRefusal } from './store/store.ts';

test("another relay's hello", () => {
  const origin = { remote: { host: '192.0.2.1', port: 5 }, local: { host: '::1', port: 80 } };
  expectRobustParser(parseClusterHello, [encodeClusterHello('token', origin)]);
});

test('whatever is done to associations gives a result or a refusal, and leaves nothing behind', async () => {
  const step = fc.record({
    act: fc.constantFrom('create', 'offer', 'gather', 'delete', 'accept', 'join', 'finish', 'wait'),
    association: fc.constantFrom('a', 'b'),
    candidate: fc.constantFrom('x', 'y'),
  });
  const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
    const clock = new ManualClock();
    const store = new MemoryStore(clock, 10);
    const associations = new Associations({ store, clock, ttlMs: 30_000, self: undefined });
    const held = [];
    const acts = {
      create: ({ association }) => associations.create(association),
      offer: ({ association }) => associations.createForOffer(association, ['tcp://h:1']),
      gather: ({ association }) => associations.gather(association, ['tcp://h:1']),
      delete: ({ association }) => associations.delete(association),
      async accept(path) {
        held.push(await associations.accept(path, true));
        expect((await associations.readCandidate(path)).state).toBe('Accepted');
      },
      join: async () => held[0]?.moveTo('Connected'),
      finish: async () => held.shift()?.moveTo('Final'),
      wait: async () => clock.advance(25_000),
    };
    for (const each of steps) await acts[each.act](each).catch(ignoreRefusal);
    for (const acceptance of held) acceptance.moveTo('Final');
    clock.advance(60_000);
    expect([store.count('association'), clock.pendingTimers, store.recoveryListeners.size]).toEqual([0, 0, 0]);
  });
  await fc.assert(property, fuzzRuns());
});
