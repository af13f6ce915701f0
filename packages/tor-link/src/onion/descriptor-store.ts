import { ProtocolError, type Clock } from '@wayleave/core';
import { verifyOnionDescriptor } from '@wayleave/core/tor/internal';

/** Some 2,000 descriptors of the usual 14 kB. */
const MAX_BYTES = 32 * 2 ** 20;

/** What the objects around a descriptor's bytes take. */
const ENTRY_OVERHEAD = 512;

interface Entry {
  document: Buffer;
  revision: bigint;
  expiresAt: number;
}

const sizeOf = ({ document }: Entry): number => document.length + ENTRY_OVERHEAD;

/** Onion service descriptors in memory, by blinded key in unpadded base64. Anyone can make and upload one. */
export class DescriptorStore {
  readonly #clock: Clock;
  readonly #maxBytes: number;
  /** The oldest first. These go first when room is short, so a flood of uploads leaves the services in use alone. */
  readonly #unfetched = new Map<string, Entry>();
  /** The least recently fetched first. They keep half of the room at most, so that a new service still finds some. */
  readonly #fetched = new Map<string, Entry>();
  #bytes = 0;
  #fetchedBytes = 0;

  constructor(clock: Clock, maxBytes = MAX_BYTES) {
    this.#clock = clock;
    this.#maxBytes = maxBytes;
  }

  /** Throws unless it is well signed, and newer than the one that is held. */
  add(document: Buffer): void {
    const now = this.#clock.now();
    const { blindedKey, revision, lifetimeMs } = verifyOnionDescriptor(document, now);
    const key = blindedKey.toString('base64').replace(/=+$/, '');
    const held = this.#find(key);
    if (held && held.revision >= revision) throw new ProtocolError('TOR_BAD_DESCRIPTOR', 'a revision as new is held');
    // A view could keep a larger buffer alive.
    const copy = Buffer.allocUnsafeSlow(document.length);
    copy.set(document);
    this.#put(key, { document: copy, revision, expiresAt: now + lifetimeMs }, this.#fetched.has(key));
    while (this.#bytes > this.#maxBytes) {
      const [oldest = ''] = (this.#fetchedBytes > this.#maxBytes / 2 ? this.#fetched : this.#unfetched).keys();
      this.#remove(oldest);
    }
  }

  fetch(key: string): Buffer | undefined {
    const entry = this.#find(key);
    if (entry) this.#put(key, entry, true);
    return entry?.document;
  }

  #find(key: string): Entry | undefined {
    const entry = this.#fetched.get(key) ?? this.#unfetched.get(key);
    if (entry && entry.expiresAt > this.#clock.now()) return entry;
    this.#remove(key);
    return undefined;
  }

  #put(key: string, entry: Entry, isFetched: boolean): void {
    this.#remove(key);
    (isFetched ? this.#fetched : this.#unfetched).set(key, entry);
    this.#bytes += sizeOf(entry);
    if (isFetched) this.#fetchedBytes += sizeOf(entry);
  }

  #remove(key: string): void {
    const entry = this.#fetched.get(key) ?? this.#unfetched.get(key);
    if (!entry) return;
    this.#bytes -= sizeOf(entry);
    if (this.#fetched.delete(key)) this.#fetchedBytes -= sizeOf(entry);
    this.#unfetched.delete(key);
  }
}
