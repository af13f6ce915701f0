// How a carrier begins: the request that meets the service, and what the client says first inside TLS.
import { createHmac } from 'node:crypto';
import type { Parsed } from '../../parser.ts';

/** On `/jet/meet`: the client's offer, and in the reply the kinds of candidate that the service has. */
export const OFFER_HEADER = 'Jet-Offer';
export const WAYS_HEADER = 'Jet-Ways';

export const SESSION_ID_BYTES = 32;
const PROOF_BYTES = 32;
const HELLO_BYTES = SESSION_ID_BYTES + 4 + PROOF_BYTES;

export interface SessionHello {
  /** Random, and known to the two peers alone: whoever has it can resume the session. */
  id: Buffer;
  /** Counts the session's carriers. Only the first, 0, makes a session. */
  epoch: number;
  proof: Buffer;
}

/** Shows that the client has the link. `binding` is exported from the carrier's TLS, so it is good on no other. */
export function helloProof(linkKey: Buffer, binding: string): Buffer {
  return createHmac('sha256', linkKey).update(`wayleave jet hello\0${binding}`).digest();
}

export function encodeHello({ id, epoch, proof }: SessionHello): Buffer {
  const count = Buffer.alloc(4);
  count.writeUInt32BE(epoch);
  return Buffer.concat([id, count, proof]);
}

export function parseHello(bytes: Buffer): Parsed<SessionHello> | undefined {
  if (bytes.length < HELLO_BYTES) return undefined;
  const id = Buffer.from(bytes.subarray(0, SESSION_ID_BYTES));
  const proof = Buffer.from(bytes.subarray(HELLO_BYTES - PROOF_BYTES, HELLO_BYTES));
  return { value: { id, epoch: bytes.readUInt32BE(SESSION_ID_BYTES), proof }, length: HELLO_BYTES };
}
