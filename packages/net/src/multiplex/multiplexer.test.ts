import { Duplex } from 'node:stream';
import { lengthPrefixed } from '@wayleave/core/pt';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { DatagramFlow } from '../udp/datagram-flow.ts';
import { pump } from '../pump/pump.ts';
import { Multiplexer } from './multiplexer.ts';

const turn = () => new Promise(setImmediate);

/** It takes all that is written, and never answers. */
function silentCarrier() {
  const carrier = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done() });
  return Object.assign(
    carrier.on('error', () => {}),
    { origin: {} },
  );
}

test('carriers on which the peer never speaks do not pile up', () => {
  const multiplexer = new Multiplexer({ side: 'service', clock: new ManualClock() });
  const carriers = Array.from({ length: 50 }, silentCarrier);
  for (const carrier of carriers) multiplexer.attach(carrier);
  expect(carriers.filter(({ writable }) => writable)).toHaveLength(4);
  expect(multiplexer.carrier).toBe(carriers.at(-1));
});

test.for([0, 1200])('a flood of datagrams of %i bytes is dropped once the stream is full', async (size) => {
  const clock = new ManualClock();
  const multiplexer = new Multiplexer({ side: 'client', clock });
  multiplexer.attach(silentCarrier());
  const flow = new DatagramFlow({ framing: lengthPrefixed('big-endian'), clock, origin: {}, send() {} });
  flow.onward = multiplexer.open({ datagrams: true }, {});
  pump(flow, flow.onward, { clock }).catch(() => {});
  let taken = 0;
  for (let burst = 0; burst < 100; burst++) {
    await turn();
    for (let count = 0; count < 500; count++) taken += Number(flow.offer(Buffer.alloc(size)));
  }
  expect(taken).toBeGreaterThan(200);
  expect(taken * Math.max(size, 64)).toBeLessThan(600_000);
});

test('a writer may close the session from its callback, and nothing follows the goodbye', async () => {
  const multiplexer = new Multiplexer({ side: 'client', clock: new ManualClock() });
  const carrier = silentCarrier();
  multiplexer.attach(carrier);
  // The first ones go at once, and the rest wait for their turn.
  for (let count = 0; count < 12; count++) multiplexer.open({}, {}).write(Buffer.alloc(30_000));
  await new Promise((resolve) => {
    multiplexer.open({}, {}).write('last', () => resolve(void multiplexer.close(new Error('done'))));
  });
  await turn();
  expect(carrier).toMatchObject({ writableEnded: true, errored: null });
});
