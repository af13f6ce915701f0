import { setImmediate as nextTurn } from 'node:timers/promises';
import { copyOf } from '@wayleave/core/internal';
import { expect, test } from 'vitest';
import { Gatherer } from './gatherer.ts';

test('pieces that come in a row go on as one, and a thousand senders in one turn share two buffers', async () => {
  const [passed, memories] = [[], new Set()];
  for (let sender = 0; sender < 1000; sender++) {
    const gatherer = new Gatherer((bytes) => {
      passed.push(String(copyOf(bytes)));
      memories.add(bytes.buffer);
    });
    for (const piece of ['from ', String(sender)]) gatherer.add(Buffer.from(piece), true);
  }
  await nextTurn();
  expect(passed).toEqual(Array.from({ length: 1000 }, (_, sender) => `from ${sender}`));
  expect(memories.size).toBe(2);
});
