// HTTP/1 bodies in every framing of RFC 9112, sections 6 and 7.
import { ProtocolError } from '../errors.ts';
import type { Parsed } from '../parser.ts';
import type { HeaderFields, ResponseHead } from './head.ts';

/** A number is a length, and 0 is a message without a body. */
export type BodyFraming = number | 'chunked' | 'until-close';

/** How far size lines, extensions and trailers may run ahead of the data that they frame. */
const MAX_FRAMING_BYTES = 16 * 1024;
/** What a chunk of any size may spend on its own framing. */
const FRAMING_BYTES_PER_CHUNK = 32;
const SIZE_LINE = /^0*([\da-f]{1,13})(?:[ \t]*$|[ \t]*;)/i;
const LINE = /^[\t -~\x80-\xff]*\r\n$/;
const LF = 0x0a;

interface Head {
  headers: HeaderFields;
  version?: string;
}

export function requestFraming(head: Head): BodyFraming {
  return announcedFraming(head) ?? 0;
}

/** `method` is that of the request which this answers. */
export function responseFraming(head: ResponseHead, method = 'GET'): BodyFraming {
  const { status } = head;
  const opensTunnel = method === 'CONNECT' && status < 300;
  if (method === 'HEAD' || opensTunnel || status < 200 || status === 204 || status === 304) return 0;
  return announcedFraming(head) ?? 'until-close';
}

/** Whatever two readers could take in two ways is refused, since that is how requests are smuggled. */
function announcedFraming({ headers, version }: Head): BodyFraming | undefined {
  const [coding, length] = [headers.get('transfer-encoding'), headers.get('content-length')];
  if (coding !== undefined) {
    if (coding.toLowerCase() === 'chunked' && length === undefined && version !== '1.0') return 'chunked';
    throw malformed('the body has an unknown or ambiguous encoding');
  }
  if (length === undefined) return undefined;
  const [first = '', ...repeats] = length.split(',').map((each) => each.trim());
  if (/^\d+$/.test(first) && repeats.every((each) => each === first)) return Number(first);
  throw malformed('Content-Length is not a number');
}

/** Takes the framing off one body. It looks at each byte once, and keeps none of the data. */
export class BodyDecoder {
  readonly #framing: BodyFraming;
  readonly #maxBytes: number;
  #expects: 'data' | 'size' | 'chunk-end' | 'trailer' | 'nothing' = 'size';
  #dataLeft = 0;
  #total = 0;
  #line = '';
  #framingLeft = MAX_FRAMING_BYTES;

  /** `maxBytes` limits the data, and is `Infinity` for a body that is a stream. */
  constructor(framing: BodyFraming, maxBytes: number) {
    this.#framing = framing;
    this.#maxBytes = maxBytes;
    if (framing === 'chunked') return;
    this.#dataLeft = framing === 'until-close' ? Infinity : this.#count(framing);
    this.#expects = framing === 0 ? 'nothing' : 'data';
  }

  get done(): boolean {
    return this.#expects === 'nothing';
  }

  /** Gives the data in the next bytes, perhaps as a view of them. It takes them all, unless the body ends first. */
  push(bytes: Buffer): Parsed<Buffer> {
    const parts: Buffer[] = [];
    let at = 0;
    while (at < bytes.length && !this.done) {
      if (this.#expects !== 'data') {
        at = this.#takeLine(bytes, at);
        continue;
      }
      const part = bytes.subarray(at, Math.min(bytes.length, at + this.#dataLeft));
      if (this.#framing === 'until-close') this.#count(part.length);
      parts.push(part);
      at += part.length;
      this.#dataLeft -= part.length;
      if (this.#dataLeft === 0) this.#expects = this.#framing === 'chunked' ? 'chunk-end' : 'nothing';
    }
    return { value: parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts), length: at };
  }

  /** The connection has ended cleanly. It throws if that leaves the body incomplete. */
  end(): void {
    if (this.#framing === 'until-close') this.#expects = 'nothing';
    if (!this.done) throw bodyCut();
  }

  #takeLine(bytes: Buffer, start: number): number {
    const end = bytes.indexOf(LF, start) + 1 || bytes.length;
    if ((this.#framingLeft -= end - start) < 0) throw malformed('the chunks have too many extensions or trailers');
    const piece = bytes.toString('latin1', start, end);
    this.#line += piece;
    if (this.#expects === 'chunk-end' && !'\r\n'.startsWith(this.#line)) {
      throw malformed('a chunk is longer than it says');
    }
    if (!piece.endsWith('\n')) return end;
    if (!LINE.test(this.#line)) throw malformed('a line between chunks has a stray control character');
    const line = this.#line.slice(0, -2);
    this.#line = '';
    if (this.#expects === 'size') this.#startChunk(line);
    else if (this.#expects === 'chunk-end') this.#expects = 'size';
    else if (line === '') this.#expects = 'nothing';
    return end;
  }

  #startChunk(line: string): void {
    const [, digits] = SIZE_LINE.exec(line) ?? [];
    if (digits === undefined) throw malformed('a chunk has no size');
    this.#dataLeft = this.#count(parseInt(digits, 16));
    this.#framingLeft = Math.min(MAX_FRAMING_BYTES, this.#framingLeft + FRAMING_BYTES_PER_CHUNK + this.#dataLeft);
    this.#expects = this.#dataLeft === 0 ? 'trailer' : 'data';
  }

  #count(bytes: number): number {
    if ((this.#total += bytes) <= this.#maxBytes) return bytes;
    throw new ProtocolError('HTTP_BODY_TOO_LARGE', `the HTTP body is over ${this.#maxBytes} bytes`);
  }
}

export function bodyCut(): ProtocolError {
  return new ProtocolError('CLOSED_IN_HANDSHAKE', 'the other end closed the connection in the middle of an HTTP body');
}

const malformed = (problem: string): ProtocolError => new ProtocolError('HTTP_MALFORMED', problem);
