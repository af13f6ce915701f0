import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readSync } from 'node:fs';
import { connect, createServer, Socket, type AddressInfo, type Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { defer } from './cleanup.ts';

/** Fits wherever a `HostPort` does. `text` is `HOST:PORT`. */
export interface TestAddress {
  host: string;
  port: number;
  text: string;
}

/**
 * libuv reports a reset that arrives with data as a clean end, so a test of that very difference would be a matter of
 * timing. `net` makes the same repair, which the tests cannot lean on since they judge it.
 */
function watchful(socket: Socket): Socket {
  socket.push = (chunk: Buffer | null) => {
    try {
      if (chunk === null) readSync((socket as unknown as { _handle: { fd: number } })._handle.fd, Buffer.alloc(1));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ECONNRESET') return !socket.destroy(error as Error);
    }
    return Socket.prototype.push.call(socket, chunk);
  };
  return socket.on('error', () => {});
}

/** Starts a `net`, `tls` or `http` server on a free loopback port, until the test ends. */
export async function serve(server: Server, host = '127.0.0.1'): Promise<TestAddress> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(watchful(socket).on('close', () => sockets.delete(socket)));
  });
  await once(server.listen(0, host), 'listening');
  defer(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const { port } = server.address() as AddressInfo;
  return { host, port, text: host.includes(':') ? `[${host}]:${port}` : `${host}:${port}` };
}

export function serveTcp(handle: (socket: Socket) => void, host?: string): Promise<TestAddress> {
  return serve(createServer({ allowHalfOpen: true, noDelay: true }, handle), host);
}

export function echoServer(host?: string): Promise<TestAddress> {
  return serveTcp((socket) => socket.pipe(socket), host);
}

/** A plain half-open socket, until the test ends. */
export async function connectTo(address: { host: string; port: number } | { path: string }): Promise<Socket> {
  const socket = watchful(connect({ ...address, allowHalfOpen: true, noDelay: true }));
  defer(() => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

/**
 * For a peer that cannot take port 0, a restart on the same port, or a port where nothing listens. It lies below the
 * range that the kernel hands out, in a slice that is this worker's own, so nothing else takes it meanwhile.
 */
export async function freePort(): Promise<number> {
  const port = 12_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 4) * 5000 + (nextOffset++ % 5000);
  const server = createServer();
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch {
    return freePort();
  }
  await once(server.close(), 'close');
  return port;
}

let nextOffset = randomInt(5000);

/** Retries until the check stops throwing. Only for a state that announces itself by no event. */
export async function eventually<T>(check: () => T | Promise<T>, timeout = 60_000): Promise<T> {
  // Not `vi.waitFor`, since the benchmark starts peers with this too, outside vitest.
  for (const deadline = performance.now() + timeout; ; await sleep(25)) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
    }
  }
}

export function waitForPort(port: number, host = '127.0.0.1'): Promise<void> {
  return eventually(async () => void (await connectTo({ host, port })).destroy());
}
