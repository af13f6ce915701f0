import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { asConnection } from '@wayleave/net';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { PacketChannel } from './packet-channel.ts';

test("a slow client gets 30 s to take a closed desktop's last bytes", async () => {
  const clock = new ManualClock();
  const carrier = asConnection(new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() }));
  await once(new PacketChannel(carrier, clock, false).end('the last picture'), 'finish');
  clock.advance(29_000);
  expect(carrier.destroyed).toBe(false);
  clock.advance(1000);
  expect(carrier.destroyed).toBe(true);
});
