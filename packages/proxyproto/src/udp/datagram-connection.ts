import { Duplex } from 'node:stream';
import { asConnection, type Connection, type Origin } from '@wayleave/net';

// What may wait in each direction. Beyond that datagrams are dropped, as by a full socket buffer.
const MAX_QUEUED = 128;
const MAX_QUEUED_BYTES = 128 * 1024;

export type SendDatagram = (datagram: Buffer, done: (error: Error | null) => void) => void;

export type DatagramConnection = Connection & { deliver: (datagram: Buffer) => void };

/**
 * One end of a UDP exchange as a connection whose chunks are whole datagrams, so that sessions and the pump serve it
 * like any other. UDP has no half-close: ending it ends both directions.
 */
export function datagramConnection(origin: Origin, send: SendDatagram): DatagramConnection {
  const stream = new Duplex({
    objectMode: true,
    highWaterMark: 1,
    read() {},
    write: (datagram: Buffer, _encoding, done) => send(datagram, done),
    final(done) {
      this.push(null);
      done();
    },
  });
  let bytesSinceEmpty = 0;
  function deliver(datagram: Buffer): void {
    if (stream.readableLength === 0) bytesSinceEmpty = 0;
    if (!stream.writable || stream.readableLength >= MAX_QUEUED || bytesSinceEmpty >= MAX_QUEUED_BYTES) return;
    bytesSinceEmpty += datagram.length;
    stream.push(datagram);
  }
  return Object.assign(asConnection(stream, origin), { deliver });
}
