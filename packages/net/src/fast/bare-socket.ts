import { closeSync, writeSync } from 'node:fs';
import { isIP, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { codeOf, toError, type Address, type HostPort } from '@wayleave/core';
import type { Splice } from '@wayleave/splice';
import { KEEP_ALIVE_MS, type Connection } from '../connection.ts';
import { isFastSocket } from './fast-socket.ts';
import { spliceAddon } from './probe.ts';

type Callback = (error?: Error | null) => void;

/**
 * Starts a connection that will be spliced to `client`, and has all of a `Socket` that a pump uses. The addon knows no
 * names, IPv6 zones or Unix sockets.
 */
export function dialBare(client: Connection, target: Address): Socket | undefined {
  const splice = spliceAddon();
  if (!splice || !isFastSocket(client)) return undefined;
  if ('path' in target || !isIP(target.host) || target.host.includes('%')) return undefined;
  return new BareSocket(splice, target) as unknown as Socket;
}

/**
 * A TCP connection that the addon dials, at far less cost than a `Socket`. It cannot read, so it is only for a pump
 * that splices. While `connecting`, it goes on to emit `connect` or `error`, as a `Socket` does.
 */
export class BareSocket extends Duplex {
  connecting = true;
  descriptor = -1;
  readonly #splice: Splice;

  constructor(splice: Splice, { host, port }: HostPort) {
    super();
    this.#splice = splice;
    try {
      this.descriptor = splice.connect(host, port, KEEP_ALIVE_MS / 1000);
      this.#awaitConnection();
    } catch (error) {
      this.destroy(toError(error));
    }
  }

  override _read(): void {}

  override _write(chunk: Buffer, encoding: BufferEncoding, callback: Callback): void {
    let written = 0;
    try {
      written = writeSync(this.descriptor, chunk);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') return callback(toError(error));
    }
    if (written === chunk.length) callback();
    else this.#whenWritable(() => this._write(chunk.subarray(written), encoding, callback));
  }

  override _final(callback: Callback): void {
    this.#splice.shutDown(this.descriptor);
    callback();
  }

  override _destroy(error: Error | null, callback: Callback): void {
    const { descriptor } = this;
    this.descriptor = -1;
    if (descriptor >= 0) {
      this.#splice.stopWaiting(descriptor);
      if (error) this.#splice.resetOnClose(descriptor, true);
      closeSync(descriptor);
    }
    callback(error);
  }

  #awaitConnection(): void {
    if (!this.#splice.isConnected(this.descriptor)) return this.#whenWritable(() => this.#awaitConnection());
    this.connecting = false;
    this.emit('connect');
  }

  #whenWritable(action: () => void): void {
    this.#splice.whenWritable(this.descriptor, (failure) => {
      try {
        if (failure) throw failure;
        action();
      } catch (error) {
        this.destroy(toError(error));
      }
    });
  }
}
