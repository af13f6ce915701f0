// The framing that RPC and RTS PDUs share: the connection-oriented header of C706 12.6.1.
import { ProtocolError } from '../errors.ts';
import type { Parser } from '../parser.ts';

export const HEADER_BYTES = 16;
export const MAX_PDU_BYTES = 0xffff;
const LENGTH_KNOWN_AT = 10;
const RPC_VERSION = 5;
const LITTLE_ENDIAN = 0x10;

export const PduType = {
  request: 0,
  response: 2,
  fault: 3,
  bind: 11,
  bindAck: 12,
  bindNak: 13,
  alterContext: 14,
  alterContextResponse: 15,
  auth3: 16,
  cancel: 18,
  orphaned: 19,
  rts: 20,
} as const;

export const PduFlag = {
  first: 0x01,
  last: 0x02,
  whole: 0x03,
  signsHeader: 0x04,
  concurrent: 0x10,
  didNotExecute: 0x20,
  maybe: 0x40,
  objectUuid: 0x80,
} as const;

export const pduType = (bytes: Buffer, at = 0): number => bytes[at + 2] ?? 0;
export const pduFlags = (bytes: Buffer, at = 0): number => bytes[at + 3] ?? 0;
export const pduCallId = (bytes: Buffer, at = 0): number => bytes.readUInt32LE(at + 12);
export const isLittleEndian = (bytes: Buffer, at = 0): boolean => ((bytes[at + 4] ?? 0) & LITTLE_ENDIAN) !== 0;

export function pduLength(bytes: Buffer, at = 0): number {
  return isLittleEndian(bytes, at) ? bytes.readUInt16LE(at + 8) : bytes.readUInt16BE(at + 8);
}

export function writeHeader(into: Buffer, at: number, type: number, flags: number, length: number, call: number): void {
  into.writeUInt32LE((RPC_VERSION | (type << 16) | (flags << 24)) >>> 0, at);
  into.writeUInt32LE(LITTLE_ENDIAN, at + 4);
  // Its upper half is auth_length, which stays zero.
  into.writeUInt32LE(length, at + 8);
  into.writeUInt32LE(call, at + 12);
}

export function encodePdu(type: number, flags: number, callId: number, body: readonly Buffer[]): Buffer {
  const pdu = Buffer.concat([Buffer.alloc(HEADER_BYTES), ...body]);
  writeHeader(pdu, 0, type, flags, pdu.length, callId);
  return pdu;
}

/** Infinity until enough of the header is there. */
function checkedLength(bytes: Buffer, at: number): number {
  if (bytes[at] !== RPC_VERSION) throw new ProtocolError('RPC_MALFORMED', 'not a DCE/RPC PDU');
  if (bytes.length - at < LENGTH_KNOWN_AT) return Infinity;
  const length = pduLength(bytes, at);
  if (length < HEADER_BYTES) throw new ProtocolError('RPC_MALFORMED', 'a PDU is shorter than its own header');
  return length;
}

export const parsePdu: Parser<Buffer> = (bytes) => {
  const length = bytes.length === 0 ? Infinity : checkedLength(bytes, 0);
  return length > bytes.length ? undefined : { value: bytes.subarray(0, length), length };
};

export interface PduSink {
  /** One or more whole RPC PDUs, end to end. */
  rpc(run: Buffer): void;
  rts(pdu: Buffer): void;
}

export function refuseRts(): never {
  throw new ProtocolError('RPC_MALFORMED', 'an RTS PDU came where only RPC PDUs belong');
}

const NOTHING = Buffer.alloc(0);

/** Cuts a stream into runs of whole PDUs. Runs are views of the read; only a PDU that straddles two reads is copied. */
export class PduSplitter {
  readonly #sink: PduSink;
  #partial: Buffer = NOTHING;
  #filled = 0;

  constructor(sink: PduSink) {
    this.#sink = sink;
  }

  get inMidPdu(): boolean {
    return this.#filled > 0;
  }

  push(read: Buffer): void {
    let chunk = read;
    let at = 0;
    if (this.#filled >= LENGTH_KNOWN_AT) at = this.#complete(chunk);
    else if (this.#filled > 0) chunk = Buffer.concat([this.#takePartial(), chunk]);

    let runStart = at;
    let length = 0;
    while (at < chunk.length && at + (length = checkedLength(chunk, at)) <= chunk.length) {
      if (pduType(chunk, at) === PduType.rts) {
        if (at > runStart) this.#sink.rpc(chunk.subarray(runStart, at));
        this.#sink.rts(chunk.subarray(at, at + length));
        runStart = at + length;
      }
      at += length;
    }
    if (at < chunk.length) {
      this.#partial = Buffer.allocUnsafe(length === Infinity ? chunk.length - at : length);
      this.#filled = chunk.copy(this.#partial, 0, at);
    }
    if (at > runStart) this.#sink.rpc(chunk.subarray(runStart, at));
  }

  #complete(chunk: Buffer): number {
    const taken = chunk.copy(this.#partial, this.#filled);
    this.#filled += taken;
    if (this.#filled < this.#partial.length) return taken;
    const pdu = this.#takePartial();
    if (pduType(pdu) === PduType.rts) this.#sink.rts(pdu);
    else this.#sink.rpc(pdu);
    return taken;
  }

  #takePartial(): Buffer {
    const partial = this.#partial;
    this.#partial = NOTHING;
    this.#filled = 0;
    return partial;
  }
}
