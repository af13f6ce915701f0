import { deflateSync } from 'node:zlib';
import { codeOf, type Address } from '@wayleave/core';
import { formatHead, type RequestHead } from '@wayleave/core/http';
import { formatFingerprint } from '@wayleave/core/tor';
import { parseDirectoryRequest } from '@wayleave/core/tor/internal';
import { readMessage, type Connection, type Dialer, type Session } from '@wayleave/net';
import { CacheService } from '../network/cache-service.ts';
import type { OnionDirectory } from '../onion/onion-directory.ts';
import type { ExitStream } from '../relay/exit-stream.ts';
import type { OwnDescriptor } from './own-descriptor.ts';

/** The request headers that change a directory's answer. No other is passed on. */
const PASSED_HEADERS = ['Accept-Encoding', 'If-Modified-Since', 'X-Or-Diff-From-Consensus'];

/** Answers BEGIN_DIR streams: with our own descriptor, and otherwise from our own cache or another, if there is one. */
export class DirectoryService {
  readonly #descriptor: OwnDescriptor;
  readonly #ownPaths: RegExp;
  readonly #onions: OnionDirectory;
  readonly #dial: Dialer;
  readonly #cache: CacheService | Address | undefined;

  constructor(
    descriptor: OwnDescriptor,
    fingerprint: Buffer,
    onions: OnionDirectory,
    dial: Dialer,
    cache: CacheService | Address | undefined,
  ) {
    this.#descriptor = descriptor;
    this.#ownPaths = new RegExp(`^/tor/server/(?:authority|fp/${formatFingerprint(fingerprint)})(?:\\.z)?$`, 'i');
    this.#onions = onions;
    this.#dial = dial;
    this.#cache = cache;
  }

  async serve(stream: ExitStream, session: Session): Promise<void> {
    stream.confirm();
    const request = await readMessage(stream, parseDirectoryRequest);
    const { method, target } = request;
    if (this.#onions.handles(request)) {
      const { status, body } = await this.#onions.answer(request, stream);
      return respond(stream, status, body);
    }
    if (method !== 'GET') return respond(stream, '405 Method not allowed');
    if (this.#ownPaths.test(target)) {
      const text = Buffer.from(await this.#descriptor.text());
      const deflated = target.endsWith('.z');
      return respond(stream, '200 OK', deflated ? deflateSync(text) : text, deflated ? 'deflate' : 'identity');
    }
    if (this.#cache instanceof CacheService) return this.#cache.serve(request, stream, session);
    if (!this.#cache || !/^\/tor\/[\w/+=.-]+$/.test(target) || target.includes('..'))
      return respond(stream, '404 Not found');
    return this.#pass(request, stream, session, this.#cache);
  }

  /** One request, written anew: nothing else that the client sends reaches the cache. */
  async #pass({ target, headers }: RequestHead, stream: Connection, session: Session, address: Address): Promise<void> {
    const cache = await session.dial(this.#dial, address).catch((error: unknown) => {
      session.report(error);
      if (codeOf(error) === undefined) throw error;
    });
    if (!cache) {
      session.expectHandshake();
      return respond(stream, '503 Directory unavailable');
    }
    const fields = Object.fromEntries(PASSED_HEADERS.map((name) => [name, headers.get(name.toLowerCase())]));
    cache.write(formatHead(`GET ${target} HTTP/1.0`, fields));
    cache.on('error', (error) => session.fail(error)).on('end', () => cache.end());
    stream.once('close', () => cache.destroy());
    if (stream.destroyed) cache.destroy();
    cache.pipe(stream.resume());
  }
}

/** The session's deadline still runs, so a client that never closes is cut off. */
function respond(stream: Connection, status: string, body: Buffer = Buffer.alloc(0), encoding?: string): void {
  const fields = { 'Content-Type': 'text/plain', 'Content-Encoding': encoding, 'Content-Length': body.length };
  stream.resume().end(Buffer.concat([formatHead(`HTTP/1.0 ${status}`, fields), body]));
}
