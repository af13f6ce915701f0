import { Duplex } from 'node:stream';
import { asConnection, type Connection, type Origin } from '@wayleave/net';

/** How many datagrams wait in each direction. Beyond that they are dropped, as a full socket buffer would. */
const MAX_QUEUED = 128;

export type SendDatagram = (datagram: Buffer, done: (error: Error | null) => void) => void;

export type DatagramConnection = Connection & { deliver: (datagram: Buffer) => void };

/**
 * One end of a UDP exchange as a connection whose chunks are whole datagrams, so that sessions and the pump serve it
 * like any other. UDP has no half-close: ending it ends both directions.
 */
export function datagramConnection(origin: Origin, send: SendDatagram): DatagramConnection {
  const stream = new Duplex({
    objectMode: true,
    highWaterMark: MAX_QUEUED,
    read() {},
    write: (datagram: Buffer, _encoding, done) => send(datagram, done),
    final(done) {
      this.push(null);
      done();
    },
  });
  function deliver(datagram: Buffer): void {
    if (stream.writable && stream.readableLength < MAX_QUEUED) stream.push(datagram);
  }
  return Object.assign(asConnection(stream, origin), { deliver });
}
