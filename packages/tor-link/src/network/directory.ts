import { codeOf, explain, type Clock } from '@wayleave/core';
import {
  KeyCertificate,
  parseConsensus,
  splitCertificates,
  takeListed,
  verifyConsensus,
} from '@wayleave/core/tor/internal';
import type { Consensus, Flavour, TorNetwork, Trust, UnverifiedConsensus } from '@wayleave/core/tor/internal';
import type { StateFolder } from '@wayleave/daemon';
import type { Logger } from '@wayleave/net';
import { paced } from './paced.ts';

const FOLDER = 'tor-directory';
const FILES = {
  microdesc: { consensus: 'consensus-microdesc', documents: 'microdescriptors' },
  ns: { consensus: 'consensus', documents: 'descriptors' },
};
const MAX_CERTIFICATES = 128;
/** A client asks again within three voting rounds. */
const DIFF_BASES = 4;

export interface DirectoryOptions {
  network: TorNetwork;
  /** A cache also holds what it needs only to serve others. */
  isCache: boolean;
  /** Without one, nothing outlasts the process. */
  state: StateFolder | undefined;
  clock: Clock;
  log: Logger;
}

/** A consensus of one flavour, and the documents that it names. */
export class Shelf {
  readonly flavour: Flavour;
  consensus: Consensus | undefined;
  /** Of a cache: those before it, the newest first. */
  earlier: Pick<Consensus, 'bytes' | 'digest'>[] = [];
  /** By digest. */
  readonly documents = new Map<string, Buffer>();
  readonly unsaved = new Set<'consensus' | 'documents'>();

  constructor(flavour: Flavour) {
    this.flavour = flavour;
  }

  missing(): string[] {
    const digests = this.consensus?.relays.map(({ digest }) => digest);
    return [...new Set(digests?.filter((digest) => !this.documents.has(digest)))];
  }

  /** Takes those that were asked for, and tells how many others there were. */
  addDocuments(concatenated: Buffer, wanted: ReadonlySet<string>): Promise<number> {
    const take = (digest: string, bytes: Buffer): void => {
      // A copy, or one document that stays listed would keep its whole download in memory.
      this.documents.set(digest, Buffer.from(bytes));
      this.unsaved.add('documents');
    };
    const from = { flavour: this.flavour, fromPeer: true };
    return paced(takeListed(concatenated, from, (digest) => wanted.has(digest), take));
  }

  /** The documents of the consensus before stay too, for clients that still hold that one. */
  replace(consensus: Consensus, keepsEarlier: boolean): void {
    const before = this.consensus;
    const listed = new Set([...consensus.relays, ...(before?.relays ?? [])].map(({ digest }) => digest));
    for (const digest of this.documents.keys()) if (!listed.has(digest)) this.documents.delete(digest);
    if (before && keepsEarlier) {
      this.earlier = [{ bytes: before.bytes, digest: before.digest }, ...this.earlier].slice(0, DIFF_BASES);
    }
    this.consensus = consensus;
    this.unsaved.add('consensus');
  }
}

/** The verified documents of a network, in memory and in the state folder. What is read from disk is checked again. */
export class Directory {
  readonly microdesc = new Shelf('microdesc');
  readonly ns = new Shelf('ns');
  readonly options: DirectoryOptions;
  #certificates: KeyCertificate[] = [];
  readonly #identities: ReadonlySet<string>;

  constructor(options: DirectoryOptions) {
    this.options = options;
    this.#identities = new Set(options.network.authorities.map(({ v3Identity }) => v3Identity));
  }

  /** Those that this role keeps. */
  get shelves(): Shelf[] {
    return this.options.isCache ? [this.microdesc, this.ns] : [this.microdesc];
  }

  get trust(): Trust {
    return { identities: this.#identities, certificates: this.#certificates, now: this.options.clock.now() };
  }

  /** Keeps those of our authorities that are sound and have not expired, the newest first. */
  addCertificates(concatenated: Buffer): void {
    const all = [...this.#certificates];
    let count = 0;
    for (const bytes of splitCertificates(concatenated)) {
      if (++count > MAX_CERTIFICATES) break;
      try {
        const certificate = new KeyCertificate(Buffer.from(bytes));
        if (!all.some((known) => known.bytes.equals(bytes))) all.push(certificate);
      } catch (error) {
        this.#passOver('a key certificate', error);
      }
    }
    const { identities, now } = this.trust;
    this.#certificates = all
      .filter(({ identity, expiresAt }) => identities.has(identity) && expiresAt > now)
      .sort((a, b) => b.publishedAt - a.publishedAt)
      .slice(0, MAX_CERTIFICATES);
  }

  /** Throws unless it verifies. One that is no newer than ours is left aside, so nobody can turn time back. */
  async offer(shelf: Shelf, unverified: UnverifiedConsensus): Promise<void> {
    const consensus = await paced(verifyConsensus(unverified, shelf.flavour, this.trust));
    if (consensus.validAfter > (shelf.consensus?.validAfter ?? -Infinity))
      shelf.replace(consensus, this.options.isCache);
  }

  /** Whatever is missing, damaged or out of date is simply fetched again. */
  async load(): Promise<void> {
    await this.#read('certificates', (bytes) => this.addCertificates(bytes));
    for (const shelf of this.shelves) {
      const { flavour, documents } = shelf;
      await this.#read(FILES[flavour].consensus, (bytes) => this.offer(shelf, parseConsensus(bytes)));
      await this.#read(FILES[flavour].documents, (bytes) => {
        const take = (digest: string, document: Buffer): void => void documents.set(digest, document);
        return paced(takeListed(bytes, { flavour, fromPeer: false }, () => true, take));
      });
      shelf.unsaved.clear();
    }
  }

  async save({ flavour, consensus, documents, unsaved }: Shelf): Promise<void> {
    if (unsaved.delete('documents')) await this.#write(FILES[flavour].documents, [...documents.values()]);
    if (!unsaved.delete('consensus') || !consensus) return;
    await this.#write(
      'certificates',
      this.#certificates.map(({ bytes }) => bytes),
    );
    await this.#write(FILES[flavour].consensus, [consensus.bytes]);
  }

  async #read(name: string, use: (bytes: Buffer) => unknown): Promise<void> {
    try {
      const bytes = await this.options.state?.read(`${FOLDER}/${name}`);
      if (bytes) await use(bytes);
    } catch (error) {
      this.#passOver(`the cached ${name}`, error);
    }
  }

  async #write(name: string, parts: readonly Buffer[]): Promise<void> {
    await this.options.state?.write(`${FOLDER}/${name}`, Buffer.concat(parts)).catch((error: unknown) => {
      this.options.log.warn({ code: codeOf(error) }, `the Tor directory is not cached: ${explain(error)}`);
    });
  }

  #passOver(what: string, error: unknown): void {
    if (codeOf(error) === undefined) throw error;
    this.options.log.debug({ code: codeOf(error) }, `${what} is not used: ${explain(error)}`);
  }
}
