import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { connect, type Socket } from 'node:net';
import type { HostPort } from '@wayleave/core';
import { adoptSocket } from '@wayleave/net';
import { defer, eventually, serveTcp, type TestAddress } from '@wayleave/testkit';

const BLOCK_BYTES = 4096;

/** Shaped as a DCE/RPC request that wants no answer, so that the routes that carry only RPC take it too. */
const BLOCK = Buffer.concat([Buffer.from('05000043100000000010000001000000', 'hex'), randomBytes(BLOCK_BYTES - 16)]);
const BURST = Buffer.concat(Array<Buffer>(16).fill(BLOCK));
const TWO_BURSTS = Buffer.concat([BURST, BURST]);

/** An application or a service, as one end of a stream. */
export class End {
  readonly socket: Socket;
  sent = 0;
  received = 0;
  intact = true;
  /** What it was told first. */
  outcome: 'open' | 'clean end' | 'error' = 'open';
  #flooding = false;

  constructor(socket: Socket) {
    // Left alone, Node can report a reset as an end.
    this.socket = adoptSocket(socket);
    socket.on('data', (chunk: Buffer) => {
      const start = this.received % BLOCK_BYTES;
      this.intact &&= chunk.equals(TWO_BURSTS.subarray(start, start + chunk.length));
      this.received += chunk.length;
    });
    const tell = (outcome: End['outcome']) => (): void => {
      if (this.outcome === 'open') this.outcome = outcome;
    };
    socket.on('end', tell('clean end')).on('error', tell('error'));
  }

  send(bytes = BURST, onSent?: () => void): void {
    this.sent += bytes.length;
    this.socket.write(bytes, (error) => error ?? onSent?.());
  }

  /** Sends for as long as the route takes it, until `relent`. */
  flood(): void {
    this.#flooding = true;
    const more = (): void => {
      if (this.#flooding) this.send(BURST, () => setImmediate(more));
    };
    more();
  }

  relent(): void {
    this.#flooding = false;
  }
}

export interface Transfer {
  client: End;
  service: End;
}

/** A service whose side of each stream the test holds too. */
export async function serveTransfers(): Promise<TestAddress & { open(entry: HostPort): Promise<Transfer> }> {
  const arrivals = new EventEmitter<Record<string, [End]>>();
  const address = await serveTcp((socket) => {
    const end = new End(socket);
    // Plain JET dials its service before any client has come.
    socket.once('data', () => arrivals.emit('arrival', end));
  });

  /** One at a time. Bytes have crossed both ways when it resolves. */
  async function open(entry: HostPort): Promise<Transfer> {
    const failed = new AbortController();
    const arrival = once(arrivals, 'arrival', failed);
    const client = new End(connect({ ...entry, noDelay: true }));
    defer(() => client.socket.destroy());
    client.socket.on('close', () => failed.abort());
    client.send();
    const [service] = (await arrival) as [End];
    service.send();
    await untilDelivered({ client, service });
    return { client, service };
  }

  return { ...address, open };
}

export async function untilDelivered({ client, service }: Transfer): Promise<void> {
  const isThrough = (): boolean => client.received === service.sent && service.received === client.sent;
  await eventually(() => {
    if (!isThrough() && client.outcome === 'open') throw new Error('bytes are still on their way');
  });
  if (!isThrough() || !client.intact || !service.intact) throw new Error('the stream was cut or garbled');
}
