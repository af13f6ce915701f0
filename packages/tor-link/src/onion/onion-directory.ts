import { ProtocolError, type Clock } from '@wayleave/core';
import type { RequestHead } from '@wayleave/core/http';
import { readBody, requestFraming } from '@wayleave/core/internal';
import { MAX_ONION_DESCRIPTOR_BYTES } from '@wayleave/core/tor/internal';
import { Shares } from '@wayleave/net/internal';
import type { ExitStream } from '../relay/exit-stream.ts';
import { DescriptorStore } from './descriptor-store.ts';

const PREFIX = '/tor/hs/3/';

/** An upload is held whole until its signature can be checked. */
const MAX_UPLOADS = 256;

interface Reply {
  status: string;
  body?: Buffer;
}

/** The part of the directory service where onion services leave descriptors, and clients fetch them (HSDir=2). */
export class OnionDirectory {
  readonly #store: DescriptorStore;
  readonly #uploads = new Shares<ExitStream>();

  constructor(clock: Clock) {
    this.#store = new DescriptorStore(clock);
  }

  handles({ target }: RequestHead): boolean {
    return target.startsWith(PREFIX);
  }

  async answer(request: RequestHead, stream: ExitStream): Promise<Reply> {
    const name = request.target.slice(PREFIX.length);
    // Whoever asks their first hop shows it both their address and the service.
    if (stream.source.isFirstHop) return { status: '503 Not over a single hop' };
    if (request.method === 'POST' && name === 'publish') return this.#take(request, stream);
    const body = request.method === 'GET' ? this.#store.fetch(name) : undefined;
    return body ? { status: '200 OK', body } : { status: '404 Not found' };
  }

  async #take(request: RequestHead, stream: ExitStream): Promise<Reply> {
    const { client } = stream.source;
    if (!this.#uploads.hasRoomFor(client, MAX_UPLOADS)) return { status: '503 Too many uploads' };
    const release = this.#uploads.add(client, stream);
    try {
      this.#store.add(await readBody(stream, requestFraming(request), MAX_ONION_DESCRIPTOR_BYTES));
      return { status: '200 OK' };
    } catch (error) {
      if (error instanceof ProtocolError && !stream.destroyed) return { status: '400 Descriptor refused' };
      throw error;
    } finally {
      release();
    }
  }
}
