// The ways to come to a door: as a healthy client, as one that fails midway, and as a stranger.
import { connect, type Socket } from 'node:net';
import { finished } from 'node:stream/promises';
import { connect as connectTls } from 'node:tls';
import type { HostPort } from '@wayleave/core';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import { dialTcp, dialWithHandshake, readMessage, type Dialer } from '@wayleave/net';
import { defer, eventually, expectEcho } from '@wayleave/testkit';
import type { Door } from './doors.ts';
import { Tap, type Fault, type Point } from './tap.ts';

/** The tests' own deadline comes first. */
const CLIENT_TIMEOUT_MS = 600_000;

/** A healthy client, from its handshake to its clean end. */
export async function visit(door: Door, dial: Dialer = dialTcp, size = 20_000): Promise<void> {
  const connection = await door.enter(dial, { timeoutMs: CLIENT_TIMEOUT_MS });
  if (!connection) return;
  await expectEcho(connection, size);
  await finished(connection);
}

/** The client of a door that serves pages. */
export function fetcher(address: HostPort, path: string): Door['enter'] {
  return (dial, options) =>
    dialWithHandshake(dial, address, options, async (connection) => {
      connection.write(formatHead(`GET ${path} HTTP/1.1`, { Host: 'localhost' }));
      const { status } = await readMessage(connection, parseResponseHead);
      if (status !== 200) throw new Error(`${path} answered ${status}`);
      connection.resume().end();
      return undefined;
    });
}

/** What a healthy client sends before its stream opens, by connection and by flight. */
export async function recordHandshake(door: Door): Promise<Buffer[][]> {
  const tap = new Tap(door.address);
  const connection = await door.enter(tap.dial, { timeoutMs: CLIENT_TIMEOUT_MS });
  // A client that waits for no answer is through before the tap has its bytes.
  await eventually(() => tap.flights[0]?.[0] ?? Promise.reject(new Error('the client sent nothing')));
  const recording = tap.flights.map((flights) => [...flights]);
  connection?.destroy(new Error('recorded'));
  return recording;
}

/** Gives the spoiled connection, or nothing if this handshake happened to be too short to reach the point. */
export async function spoilHandshake(door: Door, point: Point, kind: Fault): Promise<Socket | undefined> {
  const tap = new Tap(door.address, { ...point, kind });
  const giveUp = new AbortController();
  defer(() => (giveUp.abort(), tap.spoiled?.destroy()));
  const healthy = door.enter(tap.dial, { timeoutMs: CLIENT_TIMEOUT_MS, signal: giveUp.signal }).then(async (stream) => {
    if (stream) await expectEcho(stream, 1).finally(() => stream.destroy());
  });
  await Promise.race([
    tap.struck,
    healthy.catch((error: unknown) => (tap.spoiled ? undefined : Promise.reject(error))),
  ]);
  return tap.spoiled;
}

/** Sends these bytes, and then neither says more nor closes. */
export function stranger({ address }: Door, bytes: Buffer, { insideTls = false } = {}): Socket {
  const options = { ...address, allowHalfOpen: true };
  const socket = insideTls ? connectTls({ ...options, rejectUnauthorized: false }) : connect(options);
  defer(() => socket.destroy());
  socket.on('error', () => {}).resume();
  socket.write(bytes);
  return socket;
}

/** The names of the sockets that the other end has not hung up on. */
export function stillOpen(sockets: Record<string, Socket>): string[] {
  return Object.entries(sockets).flatMap(([name, socket]) => (socket.destroyed || socket.readableEnded ? [] : [name]));
}
