// Signing and sealing after a login (MS-NLMP 3.4), with extended session security and 128-bit keys.
import { createHash, createHmac } from 'node:crypto';
import { u32 } from '../little-endian.ts';
import { NtlmFlag } from './messages.ts';
import { Rc4 } from './rc4.ts';

export const SIGNATURE_BYTES = 16;
const SIGNATURE_VERSION = 1;
const REQUIRED_FLAGS = NtlmFlag.extendedSecurity | NtlmFlag.bits128;

class Direction {
  readonly #signingKey: Buffer;
  readonly #stream: Rc4;
  readonly #hidesChecksum: boolean;
  #sequence = 0;

  constructor(sessionKey: Buffer, flags: number, way: string) {
    const derive = (use: string): Buffer =>
      createHash('md5').update(sessionKey).update(`session key to ${way} ${use} key magic constant\0`).digest();
    this.#signingKey = derive('signing');
    this.#stream = new Rc4(derive('sealing'));
    this.#hidesChecksum = (flags & NtlmFlag.keyExchange) !== 0;
  }

  crypt(bytes: Buffer): void {
    this.#stream.crypt(bytes);
  }

  /** The signature of the next message. `toSeal`, a part of it, is encrypted once it has been summed. */
  sign(message: Buffer, toSeal?: Buffer): Buffer {
    const sequence = u32(this.#sequence++ >>> 0);
    const checksum = createHmac('md5', this.#signingKey).update(sequence).update(message).digest().subarray(0, 8);
    if (toSeal) this.crypt(toSeal);
    if (this.#hidesChecksum) this.crypt(checksum);
    return Buffer.concat([u32(SIGNATURE_VERSION), checksum, sequence]);
  }
}

export interface NtlmSession {
  incoming: Direction;
  outgoing: Direction;
}

/** The server's side. A client that agreed only to weaker keys gets none. */
export function serverSession(sessionKey: Buffer, flags: number): NtlmSession | undefined {
  if ((flags & REQUIRED_FLAGS) !== REQUIRED_FLAGS) return undefined;
  return {
    incoming: new Direction(sessionKey, flags, 'client-to-server'),
    outgoing: new Direction(sessionKey, flags, 'server-to-client'),
  };
}
