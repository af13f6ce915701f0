import { createHash, randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { explain, type HostPort } from '@wayleave/core';
import { dialTcp, type Connection } from '@wayleave/net';
import { digestOf } from '@wayleave/testkit';

const AT_ONCE = 32;
const BREAK_ME = 0x21;
const ECHO_ME = 0x2e;

export interface Tally {
  completed: number;
  aborted: number;
  /** Streams that should have completed and did not, or came back changed. */
  failures: string[];
}

/** The service for `churn`: an echo that resets the connections that ask for it. */
export function fickleEcho(socket: Socket): void {
  socket.once('data', (first: Buffer) => {
    if (first[0] === BREAK_ME) return void socket.write(first, () => socket.resetAndDestroy());
    socket.write(first);
    socket.pipe(socket);
  });
  socket.on('end', () => socket.bytesRead === 0 && socket.end());
}

function payload(first: number): Buffer {
  return randomBytes(1 + randomInt(randomInt(20) === 0 ? 400_000 : 8000)).fill(first, 0, 1);
}

const ABORTS: ((connection: Connection) => Promise<unknown>)[] = [
  async () => {},
  (connection) => new Promise((resolve) => connection.write(payload(ECHO_ME), resolve)),
  (connection) => (connection.write(payload(ECHO_ME)), once(connection, 'data')),
  (connection) => digestOf(connection.end(payload(BREAK_ME))).catch(() => {}),
];

async function complete(connection: Connection): Promise<void> {
  const sent = payload(ECHO_ME);
  const { size, digest } = await digestOf(connection.end(sent));
  if (digest !== createHash('sha256').update(sent).digest('hex'))
    throw new Error(`${sent.length} bytes came back as ${size} others`);
}

/** Makes that many connections, over each entrance in turn. One in four is aborted, by either end and at any stage. */
export async function churn(entrances: readonly [name: string, address: HostPort][], count: number): Promise<Tally> {
  const tally: Tally = { completed: 0, aborted: 0, failures: [] };
  const queue = Array.from({ length: count }, (_, index) => entrances[index % entrances.length] ?? []).values();

  async function work(): Promise<void> {
    for (const [name, address] of queue) {
      if (!address) continue;
      try {
        const connection = await dialTcp(address);
        const abort = ABORTS[randomInt(ABORTS.length * 4)];
        await (abort ?? complete)(connection);
        connection.destroy(abort && new Error('aborted'));
        tally[abort ? 'aborted' : 'completed']++;
      } catch (error) {
        tally.failures.push(`${name}: ${explain(error)}`);
      }
    }
  }

  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return tally;
}
