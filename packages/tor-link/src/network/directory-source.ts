// Where documents come from, and how one is downloaded.
import { randomInt } from 'node:crypto';
import { inflate, type Inflate } from 'node:zlib';
import { codeOf, every, formatAddress, ProtocolError, type Clock } from '@wayleave/core';
import { describeStatus, formatHead, parseFinalResponseHead } from '@wayleave/core/http';
import { readBody, responseFraming } from '@wayleave/core/internal';
import { formatTorHop } from '@wayleave/core/tor';
import type { DirectoryServer } from '@wayleave/core/tor/internal';
import { guardStep, readMessage, timedOut, type Connection, type Dialer, type DialOptions } from '@wayleave/net';
import { openCircuit } from '../client/circuit.ts';

const SILENCE_MS = 15_000;
const DOWNLOAD_MS = 10 * 60_000;
const MAX_ZLIB_STREAMS = 1000;

export interface DirectoryLine {
  /** How many documents to ask for at once. */
  readonly batchSize: number;
  /** A stream for one HTTP request. */
  open(): Promise<Connection>;
  close(): void;
}

export interface DirectorySource {
  readonly label: string;
  connect(options: DialOptions): Promise<DirectoryLine>;
}

/** BEGIN_DIR on a circuit of one hop. */
export function relaySource(hop: string, dial: Dialer): DirectorySource {
  return {
    label: hop.split('?')[0] ?? '',
    async connect(options) {
      const circuit = await openCircuit([hop], { ...options, dial });
      // Bridges of our first release take a request of 16 KiB at most.
      return { batchSize: 256, open: () => circuit.openDirectory(options), close: () => circuit.close() };
    },
  };
}

/** A client hides what it asks for inside a link. A relay has nothing to hide, and spares the authority that work. */
export function serverSource(server: DirectoryServer, dial: Dialer, prefers: 'orPort' | 'dirPort'): DirectorySource {
  const { host, dirPort, orPort, fingerprint } = server;
  if (dirPort === 0 || (orPort !== 0 && prefers === 'orPort')) {
    return relaySource(
      formatTorHop({ address: { host, port: orPort }, fingerprint: Buffer.from(fingerprint, 'hex') }),
      dial,
    );
  }
  const address = { host, port: dirPort };
  return {
    label: formatAddress(address),
    // Plain HTTP may pass a proxy that takes only short URLs (dir-spec, appendix B).
    connect: async (options) => ({ batchSize: 92, open: () => dial(address, options), close() {} }),
  };
}

export function shuffled<T>(items: readonly T[]): T[] {
  const ranked = items.map((item) => ({ item, rank: randomInt(2 ** 47) }));
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}

export interface Download {
  path: string;
  headers?: Record<string, string | undefined>;
  /** Both before and after inflating. */
  maxBytes: number;
}

/** `undefined` if the source has nothing of the kind, or nothing newer. */
export async function download(
  line: DirectoryLine,
  { path, headers, maxBytes }: Download,
  { clock, signal }: { clock: Clock; signal: AbortSignal },
): Promise<Buffer | undefined> {
  const stream = await line.open();
  let heard = true;
  const watch = every(clock, SILENCE_MS, () => {
    if (!heard) stream.destroy(timedOut('a silent directory', SILENCE_MS));
    heard = false;
  });
  const done = guardStep('the download', { clock, signal, timeoutMs: DOWNLOAD_MS }, (error) => stream.destroy(error));
  try {
    stream.on('readable', () => (heard = true));
    stream.write(formatHead(`GET ${path}.z HTTP/1.0`, { 'Accept-Encoding': 'deflate, identity', ...headers }));
    const response = await readMessage(stream, parseFinalResponseHead);
    if (response.status === 304 || response.status === 404) return undefined;
    if (response.status !== 200) {
      throw new ProtocolError('TOR_DIRECTORY_REFUSED', `the directory answered ${describeStatus(response)}`);
    }
    const body = await readBody(stream, responseFraming(response), maxBytes);
    // No document starts as a zlib stream does, and the header is not always right.
    return ((body[0] ?? 0) & 0x8f) === 0x08 ? await inflateAll(body, maxBytes) : body;
  } finally {
    watch.cancel();
    done();
    stream.destroy();
  }
}

/** A directory may send several zlib streams, one after the other (dir-spec 6.1). */
async function inflateAll(body: Buffer, maxBytes: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  for (let rest = body, room = maxBytes; rest.length > 0;) {
    if (room === 0 || parts.length === MAX_ZLIB_STREAMS)
      throw badBody(`is over ${maxBytes} bytes, or in too many parts`);
    const { buffer, engine } = await new Promise<{ buffer: Buffer; engine: Inflate }>((resolve, reject) => {
      inflate(rest, { info: true, maxOutputLength: room, chunkSize: 65_536 }, (error, result) => {
        if (!error) resolve(result as unknown as { buffer: Buffer; engine: Inflate });
        else
          reject(badBody(codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? `is over ${maxBytes} bytes` : 'is cut or damaged'));
      });
    });
    parts.push(buffer);
    room -= buffer.length;
    rest = rest.subarray(engine.bytesWritten);
  }
  return Buffer.concat(parts);
}

function badBody(problem: string): ProtocolError {
  return new ProtocolError('TOR_BAD_DOCUMENT', `the directory's answer ${problem}`);
}
