import { echoServer, expectEcho, ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { clientOf, startRelay } from '../../test/relays.ts';

async function figuresOf(relay) {
  const [, uptime, observed] = /^uptime (\d+)\nbandwidth \d+ \d+ (\d+)$/m.exec(await relay.descriptor()).map(Number);
  return { uptime, observed };
}

test('the descriptor comes to state the uptime, and the best ten seconds of what the relay has carried', async () => {
  const clock = new ManualClock(Date.now());
  const [relay, exit] = [await startRelay({ clock }), await startRelay()];
  expect(await figuresOf(relay)).toEqual({ uptime: 0, observed: 0 });
  const client = clientOf([relay, exit]);
  await expectEcho(await client.dial(await echoServer()), 1_000_000);
  client.close();
  clock.advance(20 * 60_000);
  const { uptime, observed } = await figuresOf(relay);
  expect(uptime).toBe(1200);
  // The megabyte came in twice and went out twice, with the overhead of cells.
  expect(observed).toBeGreaterThan(200_000);
  expect(observed).toBeLessThan(240_000);
});
