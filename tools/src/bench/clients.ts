// Clients of the load's service, for work that is timed by the event and needs little CPU.
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectTo, readBytes, withCleanup } from '@wayleave/testkit';
import { requestFor } from './load.ts';
import { sum } from './processes.ts';
import type { Timing } from './row.ts';
import { median } from './table.ts';

export const PING = requestFor('ping');
const BETWEEN_KEYSTROKES_MS = 100;

export const open = (port: number): Promise<Socket> => connectTo({ host: '127.0.0.1', port });

export async function millisecondsOf(action: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await action();
  return performance.now() - started;
}

export async function echo(socket: Socket): Promise<Socket> {
  socket.write(PING);
  await readBytes(socket, PING.length);
  return socket;
}

export function firstByteMs(port: number): Promise<number> {
  return withCleanup(() => millisecondsOf(async () => echo(await open(port))));
}

/** The median. As a typist does, it goes on without waiting for the echoes. */
export async function keystrokeMs(socket: Socket, forMs: number): Promise<number> {
  const count = Math.ceil(forMs / BETWEEN_KEYSTROKES_MS);
  const typedAt: number[] = [];
  const delays: number[] = [];
  async function type(): Promise<void> {
    for (; typedAt.length < count; await sleep(BETWEEN_KEYSTROKES_MS)) {
      typedAt.push(performance.now());
      socket.write(PING);
    }
  }
  async function read(): Promise<void> {
    while (delays.length < count) {
      await readBytes(socket, PING.length);
      delays.push(performance.now() - (typedAt[delays.length] ?? NaN));
    }
  }
  await Promise.all([type(), read()]);
  return median(delays);
}

/** One download through each port. Gives their MB/s together, once warm, for as long as `meanwhile` takes. */
export function downloadRate(
  ports: readonly number[],
  { warmMs, ms }: Timing,
  meanwhile: () => Promise<unknown> = () => sleep(ms),
): Promise<number> {
  return withCleanup(async () => {
    const sockets = await Promise.all(ports.map(open));
    for (const socket of sockets) socket.write(requestFor('download'));
    await Promise.all(sockets.map((socket) => once(socket, 'data', { signal: AbortSignal.timeout(60_000) })));
    await sleep(warmMs);
    const received = (): number => sum(sockets.map(({ bytesRead }) => bytesRead));
    const before = received();
    const took = await millisecondsOf(meanwhile);
    if (sockets.some(({ readable }) => !readable)) throw new Error('a download ended early');
    for (const socket of sockets) socket.resetAndDestroy();
    return (received() - before) / 1e3 / took;
  });
}
