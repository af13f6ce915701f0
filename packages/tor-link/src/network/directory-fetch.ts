import { ProtocolError, type Clock } from '@wayleave/core';
import { applyConsensusDiff, certificateFor, isConsensusDiff, MAX_CONSENSUS_BYTES } from '@wayleave/core/tor/internal';
import { parseConsensus, type UnverifiedConsensus } from '@wayleave/core/tor/internal';
import { download, type DirectoryLine } from './directory-source.ts';
import type { Directory, Shelf } from './directory.ts';
import { paced } from './paced.ts';

const PATHS = {
  microdesc: { consensus: '/tor/status-vote/current/consensus-microdesc', documents: '/tor/micro/d/', joint: '-' },
  ns: { consensus: '/tor/status-vote/current/consensus', documents: '/tor/server/d/', joint: '+' },
};
const MAX_CERTIFICATES_BYTES = 2 ** 20;
const MAX_BATCH_BYTES = 16 * 2 ** 20;
const BATCHES_AT_ONCE = 4;

/** Fetches into a directory from one source, which is trusted with nothing. */
export class DirectoryFetch {
  readonly #directory: Directory;
  readonly #line: DirectoryLine;
  readonly #step: { clock: Clock; signal: AbortSignal };

  constructor(directory: Directory, line: DirectoryLine, signal: AbortSignal) {
    this.#directory = directory;
    this.#line = line;
    this.#step = { clock: directory.options.clock, signal };
  }

  async consensus(shelf: Shelf): Promise<void> {
    const held = shelf.consensus;
    const headers = held && {
      'If-Modified-Since': new Date(held.validAfter + 1000).toUTCString(),
      'X-Or-Diff-From-Consensus': held.digest,
    };
    const request = { path: PATHS[shelf.flavour].consensus, maxBytes: MAX_CONSENSUS_BYTES };
    let bytes = await download(this.#line, { ...request, ...(headers && { headers }) }, this.#step);
    if (held && bytes && isConsensusDiff(bytes)) {
      bytes = await paced(applyConsensusDiff(held, bytes)).catch(() => download(this.#line, request, this.#step));
    }
    if (bytes) {
      const unverified = parseConsensus(bytes);
      await this.#certificates(unverified);
      await this.#directory.offer(shelf, unverified);
    }
    if (shelf.consensus !== held) return;
    throw new ProtocolError('TOR_NO_CONSENSUS', `the directory has no ${held ? 'newer consensus' : 'consensus yet'}`);
  }

  /** Tells how many documents were refused for not being what the consensus names. */
  async documents(shelf: Shelf, onBatch: () => void): Promise<number> {
    const { documents: prefix, joint } = PATHS[shelf.flavour];
    const missing = shelf.missing().sort();
    let refused = 0;
    const fetchBatches = async (): Promise<void> => {
      try {
        for (let batch; (batch = missing.splice(0, this.#line.batchSize)).length > 0; onBatch()) {
          const request = { path: prefix + batch.join(joint), maxBytes: MAX_BATCH_BYTES };
          const bytes = await download(this.#line, request, this.#step);
          const others = bytes ? await shelf.addDocuments(bytes, new Set(batch)) : 0;
          refused += others;
        }
      } finally {
        missing.length = 0;
      }
    };
    const workers = Array.from({ length: BATCHES_AT_ONCE }, fetchBatches);
    await Promise.allSettled(workers);
    await Promise.all(workers);
    return refused;
  }

  async #certificates({ signatures }: UnverifiedConsensus): Promise<void> {
    const { trust } = this.#directory;
    const unknown = signatures.filter((each) => trust.identities.has(each.identity) && !certificateFor(each, trust));
    if (unknown.length === 0) return;
    const pairs = new Set(unknown.map(({ identity, signingFingerprint }) => `${identity}-${signingFingerprint}`));
    const request = { path: `/tor/keys/fp-sk/${[...pairs].join('+')}`, maxBytes: MAX_CERTIFICATES_BYTES };
    const bytes = await download(this.#line, request, this.#step);
    if (bytes) this.#directory.addCertificates(bytes);
  }
}
