import { connect, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { HostPort } from '@wayleave/core';
import { dialTcp, type Dialer } from '@wayleave/net';
import { serveTcp } from '@wayleave/testkit';

/** A place in what a client sends: on which of its connections, and after how many bytes. */
export interface Point {
  connection: number;
  offset: number;
}

export type Fault = 'reset' | 'end' | 'silence';

/** Of a dripped connection, this many bytes get a pause each. The rest only get a write each. */
const PACED_BYTES = 400;

/** A relay between a real client and a real listener. It records the client's side, and can spoil it. */
export class Tap {
  /** What the client sent, by connection and by read. */
  readonly flights: Buffer[][] = [];
  /** The connection to the listener, from the moment of the fault. */
  spoiled: Socket | undefined;
  #onStruck = (): void => {};
  readonly struck = new Promise<void>((resolve) => (this.#onStruck = resolve));
  readonly #listener: HostPort;
  readonly #fault: (Point & { kind: Fault }) | undefined;
  readonly #drips: boolean;
  #own: Promise<HostPort> | undefined;

  /** `drip` passes the client's bytes on one at a time. */
  constructor(listener: HostPort, fault?: (Point & { kind: Fault }) | 'drip') {
    this.#listener = listener;
    this.#drips = fault === 'drip';
    this.#fault = fault === 'drip' ? undefined : fault;
  }

  /** Plain TCP, except that the way to the listener leads through the tap. */
  readonly dial: Dialer = async (target, options) => {
    if (!('port' in target) || target.port !== this.#listener.port) return dialTcp(target, options);
    return dialTcp(await (this.#own ??= serveTcp((client) => void this.#relay(client).catch(() => {}))), options);
  };

  async #relay(client: Socket): Promise<void> {
    const flights: Buffer[] = [];
    const fault = this.#fault?.connection === this.flights.push(flights) - 1 ? this.#fault : undefined;
    const server = connect({ ...this.#listener, allowHalfOpen: true, noDelay: true });
    server.on('error', () => client.destroyed || client.resetAndDestroy()).pipe(client);
    client.on('close', () => server === this.spoiled || server.destroy());
    const send = (bytes: Buffer): Promise<unknown> => new Promise((resolve) => server.write(bytes, resolve));

    let sent = 0;
    for await (const chunk of client.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      flights.push(chunk);
      if (fault && sent + chunk.length > fault.offset) {
        await send(chunk.subarray(0, fault.offset - sent));
        this.spoiled = server.unpipe(client).resume();
        if (fault.kind === 'reset') server.resetAndDestroy();
        if (fault.kind === 'end') server.end();
        return this.#onStruck();
      }
      if (!this.#drips) await send(chunk);
      else {
        for (let at = 0; at < chunk.length; at++) {
          await send(chunk.subarray(at, at + 1));
          await (sent + at < PACED_BYTES ? sleep(1) : nextTurn());
        }
      }
      sent += chunk.length;
    }
    server.end();
  }
}

/** Before each flight, in its middle, and one byte short of its end. */
export function pointsIn(recording: readonly Buffer[][]): Point[] {
  return recording.flatMap((flights, connection) => {
    const offsets = new Set<number>();
    let start = 0;
    for (const { length } of flights) {
      for (const into of [0, length >> 1, length - 1]) offsets.add(start + into);
      start += length;
    }
    return [...offsets].map((offset) => ({ connection, offset }));
  });
}
