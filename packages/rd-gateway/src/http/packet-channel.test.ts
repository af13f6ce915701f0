import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { asConnection } from '@wayleave/net';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { PacketChannel } from './packet-channel.ts';

const neverClosing = () => asConnection(new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() }));

test('when a desktop closes the socket ends at once, and a slow client gets 30 s to catch up', async () => {
  const clock = new ManualClock();
  const [carrier, socket] = [neverClosing(), neverClosing()];
  new PacketChannel(carrier, socket, clock, false).end('the last picture');
  await once(socket, 'finish');
  clock.advance(29_000);
  expect(carrier.destroyed).toBe(false);
  clock.advance(1000);
  expect(carrier.destroyed).toBe(true);
});
