// What a directory cache answers (dir-spec 4 and appendix B).
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createDeflate, deflate } from 'node:zlib';
import { formatHead, type RequestHead } from '@wayleave/core/http';
import { makeConsensusDiff, type Consensus, type KeyCertificate } from '@wayleave/core/tor/internal';
import type { Connection, Session } from '@wayleave/net';
import type { Directory, Shelf } from './directory.ts';
import { paced } from './paced.ts';

/** As in tor. Whether one that has expired is still of use is for the client to say. */
const SERVED_AFTER_EXPIRY_MS = 86_400_000;
const CHUNK_BYTES = 16 * 1024;
const CHUNK_DEADLINE_MS = 60_000;
/** An eighth of zlib's usual memory, since every stream has its own. Keys do not compress anyway. */
const SMALL_DEFLATE = { windowBits: 12, memLevel: 5, level: 3 };

const CONSENSUS_PATH = /^\/tor\/status-vote\/current\/consensus(-microdesc)?(?:\/diff\/(\w{64}))?(?:\/([\w+]*))?$/;

/** A document that many ask for is deflated only once. */
class Prepared {
  readonly plain: Buffer;
  #deflated: Promise<Buffer> | undefined;

  constructor(plain: Buffer) {
    this.plain = plain;
  }

  deflated(): Promise<Buffer> {
    return (this.#deflated ??= promisify(deflate)(this.plain));
  }
}

/** Documents, or the status of a refusal. */
type Answer = Prepared | Buffer[] | string;

export class CacheService {
  readonly #directory: Directory;
  /** For each consensus: itself under its own digest, and the diffs to it under those of their bases. */
  readonly #prepared = new WeakMap<Consensus, Map<string, Promise<Prepared>>>();

  constructor(directory: Directory) {
    this.#directory = directory;
  }

  async serve(request: RequestHead, stream: Connection, session: Session): Promise<void> {
    const answer = await this.#find(request.target.replace(/\.z$/, ''), request);
    stream.resume();
    if (typeof answer === 'string' || (Array.isArray(answer) && answer.length === 0)) {
      return void stream.end(formatHead(`HTTP/1.0 ${typeof answer === 'string' ? answer : '404 Not found'}`));
    }
    const accepted = request.headers.get('accept-encoding');
    const deflates = accepted === undefined ? request.target.endsWith('.z') : /\bdeflate\b/.test(accepted);
    const fields = { 'Content-Type': 'text/plain', 'Content-Encoding': deflates ? 'deflate' : 'identity' };
    const parts = Array.isArray(answer) ? answer : [deflates ? await answer.deflated() : answer.plain];
    const body = Readable.from(chunksOf(parts, session), { objectMode: false });
    stream.write(formatHead('HTTP/1.0 200 OK', fields));
    const sent =
      deflates && Array.isArray(answer) ? pipeline(body, createDeflate(SMALL_DEFLATE), stream) : pipeline(body, stream);
    // A client that has what it wants, or has found it elsewhere, simply leaves.
    await sent.catch(() => stream.destroy());
  }

  #find(path: string, request: RequestHead): Answer | Promise<Answer> {
    const { microdesc, ns, trust } = this.#directory;
    const consensus = CONSENSUS_PATH.exec(path);
    if (consensus) return this.#consensus(consensus[1] ? microdesc : ns, consensus[2], consensus[3], request);
    if (path.startsWith('/tor/micro/d/')) return documentsOf(microdesc, path.slice('/tor/micro/d/'.length).split('-'));

    const [, kind, list = ''] = /^\/tor\/((?:server|keys)\/[a-z-]+)(?:\/(.*))?$/.exec(path) ?? [];
    const names = new Set(list.toUpperCase().split('+'));
    const certificates = (nameOf: (certificate: KeyCertificate) => string): Buffer[] =>
      trust.certificates.filter((each) => kind === 'keys/all' || names.has(nameOf(each))).map(({ bytes }) => bytes);
    switch (kind) {
      case 'server/d':
        return documentsOf(ns, names);
      case 'server/fp':
      case 'server/all': {
        const relays = ns.consensus?.relays.filter(
          ({ fingerprint }) => kind === 'server/all' || names.has(fingerprint),
        );
        return documentsOf(ns, relays?.map(({ digest }) => digest) ?? []);
      }
      case 'keys/all':
      case 'keys/fp':
        return certificates(({ identity }) => identity);
      case 'keys/sk':
        return certificates(({ signingFingerprint }) => signingFingerprint);
      case 'keys/fp-sk':
        return certificates(({ identity, signingFingerprint }) => `${identity}-${signingFingerprint}`);
      default:
        return [];
    }
  }

  #consensus(
    { consensus, earlier }: Shelf,
    diffFrom: string | undefined,
    trusted: string | undefined,
    { headers }: RequestHead,
  ): Answer | Promise<Answer> {
    if (!consensus) return '503 Directory unavailable';
    const age = this.#directory.options.clock.now() - consensus.validUntil;
    if (age > SERVED_AFTER_EXPIRY_MS) return '404 Consensus is too old';
    const prefixes = trusted ? trusted.toUpperCase().split('+') : [];
    const signed = prefixes.filter((prefix) => consensus.signers.some((identity) => identity.startsWith(prefix)));
    if (prefixes.length > 0 && signed.length <= prefixes.length / 2)
      return '404 Not signed by enough of those authorities';
    if (Date.parse(headers.get('if-modified-since') ?? '') >= consensus.validAfter) return '304 Not modified';

    const known = (diffFrom ?? headers.get('x-or-diff-from-consensus') ?? '').toUpperCase();
    const base = earlier.find(({ digest }) => known.includes(digest));
    if (diffFrom && !base) return '404 No such diff';
    const made = this.#prepared.get(consensus) ?? new Map<string, Promise<Prepared>>();
    this.#prepared.set(consensus, made);
    const make = async (): Promise<Prepared> =>
      new Prepared(base ? await paced(makeConsensusDiff(base, consensus)) : consensus.bytes);
    const { digest } = base ?? consensus;
    const prepared = made.get(digest) ?? make();
    made.set(digest, prepared);
    return prepared;
  }
}

function documentsOf({ documents }: Shelf, digests: Iterable<string>): Buffer[] {
  return [...new Set(digests)].flatMap((digest) => documents.get(digest) ?? []);
}

/** A slow reader holds only one chunk, and one that stops reading runs into the deadline. */
function* chunksOf(parts: readonly Buffer[], session: Session): Generator<Buffer> {
  for (const part of parts) {
    for (let at = 0; at < part.length; at += CHUNK_BYTES) {
      session.expectHandshake(CHUNK_DEADLINE_MS);
      yield part.subarray(at, at + CHUNK_BYTES);
    }
  }
}
