import { once } from 'node:events';
import { createServer } from 'node:net';
import { adoptSocket, dialTcp } from '@wayleave/net';
import { defer, eventually, ManualClock, readAll, serve } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { TunnelConnection } from './tunnel-connection.ts';

const PULSE_BYTES = 28;

async function tunnelPair() {
  const listener = createServer();
  const address = await serve(listener);
  const [near, [far]] = await Promise.all([dialTcp(address), once(listener, 'connection')]);
  const clock = new ManualClock();
  const client = new TunnelConnection(near, 'client', clock);
  const server = new TunnelConnection(adoptSocket(far), 'server', clock);
  defer(() => client.destroy());
  return { near, far, clock, client, server };
}

test('pulses keep an idle tunnel alive', async () => {
  const { near, far, clock, client, server } = await tunnelPair();
  for (let pulses = 1; pulses <= 6; pulses++) {
    clock.advance(10_000);
    await eventually(() =>
      expect([near.bytesRead, far.bytesRead]).toEqual([pulses * PULSE_BYTES, pulses * PULSE_BYTES]),
    );
  }
  client.end('still here');
  expect(String(await readAll(server))).toBe('still here');
});

test('a clean close below, without the end of the stream, is an error', async () => {
  const { far, client, server } = await tunnelPair();
  server.write('part', () => far.end());
  await expect(readAll(client)).rejects.toMatchObject({ code: 'RPCH_CUT' });
});
