// One HTTP body from a stream. What follows the body stays in the stream, and the deadline is the caller's.
import type { Readable } from 'node:stream';
import { bodyCut, BodyDecoder, type BodyFraming } from './body.ts';

/** The data as it arrives. The stream is read only as fast as the caller takes it, and stays open if the caller stops. */
export async function* bodyParts(stream: Readable, framing: BodyFraming, maxBytes: number): AsyncGenerator<Buffer> {
  const decoder = new BodyDecoder(framing, maxBytes);
  while (!decoder.done) {
    const bytes = (stream.read() as Buffer | null) ?? (await nextRead(stream));
    if (!bytes) return decoder.end();
    const { value, length } = decoder.push(bytes);
    if (length < bytes.length) stream.unshift(bytes.subarray(length));
    if (value.length > 0) yield value;
  }
}

export async function readBody(stream: Readable, framing: BodyFraming, maxBytes: number): Promise<Buffer> {
  // One buffer that doubles, since a list of tiny parts would take a hundred times the memory of their bytes.
  let body: Buffer = Buffer.alloc(0);
  let length = 0;
  for await (const part of bodyParts(stream, framing, maxBytes)) {
    const needed = length + part.length;
    if (length === 0) body = part;
    else if (needed > body.length)
      body = Buffer.concat([body.subarray(0, length), part], Math.min(2 * needed, maxBytes));
    else part.copy(body, length);
    length = needed;
  }
  return body.subarray(0, length);
}

/** Gives nothing at a clean end. */
function nextRead(stream: Readable): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const check = (): void => {
      const bytes = stream.read() as Buffer | null;
      if (!bytes && !stream.readableEnded && !stream.destroyed) return;
      stream.off('readable', check).off('end', check).off('close', check);
      if (bytes || stream.readableEnded) resolve(bytes ?? undefined);
      else reject(stream.errored ?? bodyCut());
    };
    stream.on('readable', check).on('end', check).on('close', check);
    check();
  });
}
