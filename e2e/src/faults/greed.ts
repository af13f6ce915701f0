// Clients that come from addresses of their own: a greedy one, and one that comes after it.
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { finished } from 'node:stream/promises';
import { exactly } from '@wayleave/core';
import { dialTcp, readMessage, type Connection, type Dialer } from '@wayleave/net';
import { defer, expectEcho } from '@wayleave/testkit';
import type { Door, DoorKind } from './doors.ts';

/** More than the admin port takes. */
const MAX_TRIES = 300;
const CLIENT_TIMEOUT_MS = 600_000;

const dialFrom =
  (localAddress: string): Dialer =>
  (target, options) =>
    dialTcp(target, { ...options, localAddress });

/** Where a balancer or an RPC proxy stands before the door, that one dials, and names the client. */
function enterFrom(door: Door, { speaks }: DoorKind, host: string): Promise<Connection | undefined> {
  const options = { timeoutMs: CLIENT_TIMEOUT_MS };
  if (speaks.includes('rpc')) return door.enter(dialTcp, { ...options, localAddress: host });
  if (!speaks.includes('proxy')) return door.enter(dialFrom(host), options);
  return door.enter(dialTcp, { ...options, client: { remote: { host, port: 7 }, local: door.address } });
}

export async function visitFrom(door: Door, kind: DoorKind, host: string): Promise<void> {
  const connection = await enterFrom(door, kind, host);
  if (!connection) return;
  await expectEcho(connection, 20_000);
  await finished(connection);
}

/** Opens streams until one is refused, and gives them. A door that only serves pages gets silent connections. */
export async function takeAll(door: Door, kind: DoorKind, host: string): Promise<Duplex[]> {
  const hoard: Duplex[] = [];
  defer(() => hoard.forEach((stream) => stream.destroy(new Error('the test is over'))));
  while (hoard.length < MAX_TRIES) {
    try {
      const stream = await enterFrom(door, kind, host);
      if (!stream) return hoardSilently(door, host, hoard);
      stream.write('x');
      await readMessage(stream, exactly(1));
      hoard.push(stream.resume());
    } catch {
      return hoard;
    }
  }
  throw new Error('the greedy client was never refused');
}

/** It ends once the door has closed one of them, and so is full. */
async function hoardSilently(door: Door, host: string, hoard: Duplex[]): Promise<Duplex[]> {
  const closes: Promise<unknown>[] = [];
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const socket = await dialFrom(host)(door.address).catch(() => undefined);
    closes.push(socket ? once(socket.resume(), 'close').catch(() => {}) : Promise.resolve());
    if (socket) hoard.push(socket);
  }
  await Promise.race(closes);
  return hoard;
}
