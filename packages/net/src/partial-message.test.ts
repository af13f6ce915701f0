import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { PartialMessage } from './partial-message.ts';

test('a message that comes a byte at a time moves only when it has doubled, and leaves its source alone', () => {
  const [source, partial, homes] = [randomBytes(65_536), new PartialMessage(), new Set()];
  const first = Buffer.from([source[0], 0]);
  let all = partial.append(first.subarray(0, 1));
  for (let at = 1; at < source.length; at++) {
    all = partial.append(source.subarray(at, at + 1));
    if (at > 8192) homes.add(all.buffer);
  }
  expect([all.equals(source), homes.size, first[1]]).toEqual([true, 3, 0]);
});
