// Node's TLS does not show its hello messages, and the old handshakes depend on them.
import { ByteReader, ProtocolError, type Parser } from '@wayleave/core';
import { LayeredConnection } from '@wayleave/net';

const HANDSHAKE_RECORD = 22;

/** Behind the record's header, the message's header and the version. */
const RANDOM_START = 5 + 4 + 2;
const RANDOM_END = RANDOM_START + 32;

/** DHE-RSA with AES-256, AES-128 and 3DES (section 2), and the mark for secure renegotiation, which is no suite. */
const VERSION_1_SUITES = [0x0039, 0x0033, 0x0016, 0x00ff];

/** Whether a ClientHello asks for "certificates up front". It consumes nothing. */
export const asksForVersion1: Parser<boolean> = (bytes) => {
  if (bytes.length > 0 && bytes[0] !== HANDSHAKE_RECORD) throw new ProtocolError('TLS_FAILED', 'this is not TLS');
  if (bytes.length < 5 || bytes.length < 5 + bytes.readUInt16BE(3)) return undefined;
  const reader = new ByteReader(bytes.subarray(0, 5 + bytes.readUInt16BE(3)), 'TLS_FAILED', 'the ClientHello');
  reader.take(RANDOM_END);
  reader.take(reader.u8());
  const suites = Array.from({ length: reader.u16be() >> 1 }, () => reader.u16be());
  return { value: suites.every((suite) => VERSION_1_SUITES.includes(suite)), length: 0 };
};

/** Passes everything through, and remembers the random value of the first hello each way. */
export class HelloRecorder extends LayeredConnection {
  #read: Buffer = Buffer.alloc(0);
  #written: Buffer = Buffer.alloc(0);

  /** client_random and then server_random. */
  randoms(side: 'client' | 'server'): Buffer {
    const hellos = side === 'client' ? [this.#written, this.#read] : [this.#read, this.#written];
    return Buffer.concat(hellos.map((hello) => hello.subarray(RANDOM_START)));
  }

  protected receive(chunk: Buffer): void {
    this.#read = keepStart(this.#read, chunk);
    this.deliver(chunk);
  }

  override _write(chunk: Buffer, _encoding: string, callback: (error?: Error | null) => void): void {
    this.#written = keepStart(this.#written, chunk);
    this.below.write(chunk, callback);
  }
}

function keepStart(kept: Buffer, chunk: Buffer): Buffer {
  return kept.length < RANDOM_END ? Buffer.concat([kept, chunk.subarray(0, RANDOM_END - kept.length)]) : kept;
}
