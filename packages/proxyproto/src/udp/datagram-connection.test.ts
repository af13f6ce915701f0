import { expect, test } from 'vitest';
import { datagramConnection } from './datagram-connection.ts';

test.each([
  [0, 128],
  [32 * 1024, 4],
])('of unread datagrams of %i bytes, %i are kept, and there is room again once they are read', (size, kept) => {
  const connection = datagramConnection({}, (_datagram, done) => done(null));
  for (let round = 0; round < 2; round++) {
    for (let count = 0; count < 1000; count++) connection.deliver(Buffer.allocUnsafe(size));
    let read = 0;
    while (connection.read() !== null) read++;
    expect(read).toBe(kept);
  }
});
