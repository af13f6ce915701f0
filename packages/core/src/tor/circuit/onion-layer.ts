import { createCipheriv } from 'node:crypto';
import { PAYLOAD_LENGTH } from '../constants.ts';
import { freeNow } from './free-now.ts';
import { RelayField } from './relay-cell.ts';
import { createRunningDigest, type RunningDigest } from './running-digest.ts';

/** Where the cells of one run go once a layer is off. Calls come in the order of the cells. */
export interface Peeled {
  /** The cell at `offset` ends here. It may be overwritten, and so may the recognized cells just before it. */
  recognized(payloads: Buffer, offset: number): void;
  /** These cells are for someone further on. */
  unrecognized(payloads: Buffer): void;
}

/** The cipher and the running digest of one hop in one direction (5.5, 6.1). It works on many payloads at a time. */
export class OnionLayer {
  readonly #cipher: { update(bytes: Buffer): Buffer };
  readonly #digest: RunningDigest;

  constructor(digestSeed: Buffer, key: Buffer) {
    this.#cipher = createCipheriv('aes-128-ctr', key, Buffer.alloc(16));
    this.#digest = createRunningDigest(digestSeed);
  }

  /** Adds the layer or takes it off, in place. */
  crypt(payloads: Buffer): void {
    const result = this.#cipher.update(payloads) as Buffer<ArrayBuffer>;
    payloads.set(result);
    freeNow(result);
  }

  /** Fills in the digest of a cell that starts here. */
  stamp(payloads: Buffer, offset: number): void {
    const tag = this.#digest.add(payloads.subarray(offset, offset + PAYLOAD_LENGTH));
    payloads.writeUInt32BE(tag, offset + RelayField.digest);
  }

  /** All 20 bytes, as they stand after the last cell that was stamped or recognized. */
  digest(): Buffer {
    return this.#digest.value();
  }

  /** Decrypts in place. */
  peel(payloads: Buffer, to: Peeled): void {
    this.crypt(payloads);
    let passedFrom = 0;
    for (let offset = 0; offset < payloads.length; offset += PAYLOAD_LENGTH) {
      if (!this.#recognizes(payloads, offset)) continue;
      if (passedFrom < offset) to.unrecognized(payloads.subarray(passedFrom, offset));
      passedFrom = offset + PAYLOAD_LENGTH;
      to.recognized(payloads, offset);
    }
    if (passedFrom < payloads.length) to.unrecognized(payloads.subarray(passedFrom));
  }

  #recognizes(payloads: Buffer, offset: number): boolean {
    if (payloads[offset + RelayField.recognized] !== 0 || payloads[offset + RelayField.recognized + 1] !== 0)
      return false;
    const tag = payloads.readUInt32BE(offset + RelayField.digest);
    payloads.writeUInt32BE(0, offset + RelayField.digest);
    if (this.#digest.add(payloads.subarray(offset, offset + PAYLOAD_LENGTH), tag) === tag) return true;
    payloads.writeUInt32BE(tag, offset + RelayField.digest);
    return false;
  }
}

export interface HopLayers {
  /** Away from the client. */
  forward: OnionLayer;
  backward: OnionLayer;
}

export function hopLayers(keyMaterial: Buffer): HopLayers {
  return {
    forward: new OnionLayer(keyMaterial.subarray(0, 20), keyMaterial.subarray(40, 56)),
    backward: new OnionLayer(keyMaterial.subarray(20, 40), keyMaterial.subarray(56, 72)),
  };
}
