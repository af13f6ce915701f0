import { createCipheriv, createHash, randomBytes } from 'node:crypto';
import { Readable, type Duplex } from 'node:stream';
import { finished } from 'node:stream/promises';
import { expect } from 'vitest';

/** Everything up to a clean end; a break rejects. The writing side stays open. */
export async function readAll(stream: Readable): Promise<Buffer> {
  const chunks: Buffer[] = [];
  await finished(stream.on('data', (chunk: Buffer) => chunks.push(chunk)).resume(), { writable: false });
  return Buffer.concat(chunks);
}

/** Exactly that many bytes. The rest stays in the stream. */
export function readBytes(stream: Readable, length: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const stop = (): unknown => stream.off('readable', onReadable).off('end', onEnd).off('close', onEnd);
    const onEnd = (): void => {
      stop();
      reject(stream.errored ?? new Error(`the stream ended before ${length} bytes came`));
    };
    const onReadable = (): void => {
      const bytes = stream.read(length) as Buffer | null;
      if (bytes === null) return;
      if (bytes.length < length) return onEnd();
      stop();
      resolve(bytes);
    };
    if (stream.destroyed || stream.readableEnded) onEnd();
    else stream.on('readable', onReadable).on('end', onEnd).on('close', onEnd);
  });
}

/** Waits until the peer has closed or broken the stream, and gives what it sent first. */
export async function readUntilClosed(stream: Readable): Promise<Buffer> {
  const chunks: Buffer[] = [];
  stream.on('data', (chunk: Buffer) => chunks.push(chunk)).resume();
  await finished(stream, { writable: false }).catch(() => {});
  return Buffer.concat(chunks);
}

/** That many bytes of noise, made as they are read. `digest` is their SHA-256 once all have been. */
export function noise(size: number): Readable & { digest(): string } {
  const cipher = createCipheriv('aes-128-ctr', randomBytes(16), randomBytes(16));
  const hash = createHash('sha256');
  const zeros = Buffer.alloc(64 * 1024);
  function* chunks(): Generator<Buffer> {
    for (let left = size; left > 0; left -= zeros.length) {
      const chunk = cipher.update(zeros.subarray(0, left));
      hash.update(chunk);
      yield chunk;
    }
  }
  return Object.assign(Readable.from(chunks(), { objectMode: false }), { digest: () => hash.copy().digest('hex') });
}

/** The size and SHA-256 of everything up to a clean end or, given `size`, of that much. */
export function digestOf(stream: Readable, size = Infinity): Promise<{ size: number; digest: string }> {
  return new Promise((resolve, reject) => {
    const hash = createHash('sha256');
    let count = 0;
    const settle = (): void => resolve({ size: count, digest: hash.copy().digest('hex') });
    stream.on('data', (chunk: Buffer) => {
      hash.update(chunk);
      if ((count += chunk.length) >= size) settle();
    });
    finished(stream.resume(), { writable: false }).then(settle, reject);
  });
}

/** Sends noise to an echo and expects the same back. With `halfClose`, the default, the end must come back too. */
export async function expectEcho(stream: Duplex, size: number, { halfClose = true } = {}): Promise<void> {
  const sent = noise(size);
  sent.pipe(stream, { end: halfClose });
  const received = await digestOf(stream, halfClose ? Infinity : size);
  expect(received).toEqual({ size, digest: sent.digest() });
}
