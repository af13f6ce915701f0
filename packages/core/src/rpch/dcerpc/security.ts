// The security trailer of a PDU (MS-RPCE 2.2.2.11), and NTLM's protection of calls.
import { ProtocolError } from '../../errors.ts';
import { secretsEqual } from '../../secrets.ts';
import { SIGNATURE_BYTES, type NtlmSession } from '../ntlm/session.ts';
import { HEADER_BYTES, pduLength } from '../pdu.ts';
import { CALL_HEADER_BYTES } from './calls.ts';

const TRAILER_BYTES = 8;
const NTLM = 10;
const Level = { integrity: 5, privacy: 6 } as const;
const STUB_ALIGNMENT = 16;

/** The most that protection adds to a fragment. */
export const PROTECTION_BYTES = STUB_ALIGNMENT + TRAILER_BYTES + SIGNATURE_BYTES;

export interface Trailer {
  type: number;
  level: number;
  contextId: number;
  /** A message of the login, or a signature. */
  token: Buffer;
  /** Where the PDU's body ends, and its padding begins. */
  bodyEnd: number;
}

export function trailerOf(pdu: Buffer): Trailer | undefined {
  const tokenBytes = pdu.readUInt16LE(10);
  if (tokenBytes === 0) return undefined;
  const at = pdu.length - tokenBytes - TRAILER_BYTES;
  const bodyEnd = at - (pdu[at + 2] ?? 0);
  if (bodyEnd < HEADER_BYTES) throw new ProtocolError('RPC_MALFORMED', 'a security trailer does not fit its PDU');
  const [type, level, contextId] = [pdu.readUInt8(at), pdu.readUInt8(at + 1), pdu.readUInt32LE(at + 4)];
  return { type, level, contextId, token: pdu.subarray(at + TRAILER_BYTES), bodyEnd };
}

/** Lower levels would let whoever is on the path make calls in the user's name. */
export const isServed = ({ type, level }: Trailer): boolean =>
  type === NTLM && (level === Level.integrity || level === Level.privacy);

export function withTrailer(pdu: Buffer, like: Trailer, token: Buffer, padding = -pdu.length & 3): Buffer {
  const trailer = Buffer.from([like.type, like.level, padding, 0, 0, 0, 0, 0]);
  trailer.writeUInt32LE(like.contextId, 4);
  const whole = Buffer.concat([pdu, Buffer.alloc(padding), trailer, token]);
  whole.writeUInt16LE(whole.length, 8);
  whole.writeUInt16LE(token.length, 10);
  return whole;
}

/** Signs or seals every fragment. Each direction counts them, so they must travel in the order that they pass here. */
export class CallProtection {
  readonly #session: NtlmSession;
  readonly #agreed: Trailer;

  constructor(session: NtlmSession, agreed: Trailer) {
    this.#session = session;
    this.#agreed = agreed;
  }

  /** Gives a checked PDU in the clear, without its trailer. */
  open(received: Buffer, stubAt: number): Buffer {
    const pdu = Buffer.from(received);
    const trailer = trailerOf(pdu);
    if (trailer?.level === this.#agreed.level && trailer.token.length === SIGNATURE_BYTES) {
      const { incoming } = this.#session;
      if (this.#seals) incoming.crypt(sealedPart(pdu, stubAt));
      const expected = incoming.sign(pdu.subarray(0, -SIGNATURE_BYTES));
      if (secretsEqual(expected, trailer.token)) return pdu.subarray(0, trailer.bodyEnd);
    }
    throw new ProtocolError('RPC_BAD_SIGNATURE', 'a call does not have the signature of its login');
  }

  protect(run: Buffer, stubAt = CALL_HEADER_BYTES): Buffer {
    const fragments: Buffer[] = [];
    for (let at = 0; at < run.length; at += pduLength(run, at)) {
      const plain = run.subarray(at, at + pduLength(run, at));
      const padding = -(plain.length - stubAt) & (STUB_ALIGNMENT - 1);
      const pdu = withTrailer(plain, this.#agreed, Buffer.alloc(SIGNATURE_BYTES), padding);
      const sealed = this.#seals ? sealedPart(pdu, stubAt) : undefined;
      this.#session.outgoing.sign(pdu.subarray(0, -SIGNATURE_BYTES), sealed).copy(pdu, pdu.length - SIGNATURE_BYTES);
      fragments.push(pdu);
    }
    return Buffer.concat(fragments);
  }

  get #seals(): boolean {
    return this.#agreed.level === Level.privacy;
  }
}

const sealedPart = (pdu: Buffer, stubAt: number): Buffer => pdu.subarray(stubAt, -(TRAILER_BYTES + SIGNATURE_BYTES));
