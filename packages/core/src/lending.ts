// Fresh memory costs more in page faults than relaying it does, so the large buffers of the data path are used again.
const SMALLEST_BLOCK = 16 * 1024;
/** The one size that is no power of two: a read of 256 KiB with its framing. */
const FRAMED_READ_BYTES = 288 * 1024;
const MAX_IDLE_BYTES = 16 * 1024 * 1024;

/** Tests set this, so that code which keeps lent bytes gives a wrong result at once, and not once in a million. */
const SCRAMBLES = process.env.WAYLEAVE_SCRAMBLE_LOANS === '1';

/**
 * Bytes that are good only until the function that was handed them returns. Any `Buffer` is one, but one is no
 * `Buffer`, so it cannot be kept as such by mistake.
 */
export interface Lent extends Pick<Buffer, 'length' | 'copy' | 'readUInt8' | 'readUInt16BE' | 'readUInt32BE'> {
  readonly [index: number]: number;
  subarray(start?: number, end?: number): Lent;
}

/** For code that takes a `Buffer` and is known to keep nothing of it. */
export const viewOf = (lent: Lent): Buffer => lent as Buffer;

export function copyOf(lent: Lent): Buffer {
  const copy = Buffer.allocUnsafe(lent.length);
  copy.set(lent);
  return copy;
}

const idle = new Map<number, Buffer[]>();
let idleBytes = 0;
const blockMemory = new WeakSet<ArrayBufferLike>();

function blockSizeFor(length: number): number {
  const size = 2 ** Math.ceil(Math.log2(length));
  return size > FRAMED_READ_BYTES && length <= FRAMED_READ_BYTES ? FRAMED_READ_BYTES : size;
}

/** At least that long, and not cleared. It is the caller's alone. One that is never given back is simply collected. */
export function takeBlock(length: number): Buffer {
  if (length < SMALLEST_BLOCK) return Buffer.allocUnsafe(length);
  const size = blockSizeFor(length);
  const spare = idle.get(size)?.pop();
  if (spare) {
    idleBytes -= size;
    return spare;
  }
  const block = Buffer.allocUnsafeSlow(size);
  blockMemory.add(block.buffer);
  return block;
}

/** Takes what `takeBlock` gave. No view of it may be used afterwards. */
export function giveBack(block: Buffer): void {
  endLoan(block);
  if (block.length < SMALLEST_BLOCK || idleBytes + block.length > MAX_IDLE_BYTES) return;
  idleBytes += block.length;
  const blocks = idle.get(block.length);
  if (blocks) blocks.push(block);
  else idle.set(block.length, [block]);
}

/** For an owner that lends the same memory again and again, once the borrower has returned. */
export function endLoan(bytes: Buffer): void {
  if (SCRAMBLES) bytes.fill(0xdb);
}

/** Lends the bytes in memory that nothing else can write to meanwhile. They are copied unless they lie in a block. */
export function lendSafely<T>(bytes: Lent, borrow: (lent: Lent) => T): T {
  const view = viewOf(bytes);
  return view.length >= SMALLEST_BLOCK && blockMemory.has(view.buffer) ? borrow(view) : lendCopy([view], borrow);
}

/** Lends the parts as one buffer, which `use` must not keep. */
export function withJoined<T>(parts: readonly Buffer[], use: (joined: Buffer) => T): T {
  const [only] = parts;
  return only && parts.length === 1 ? use(only) : lendCopy(parts, use);
}

function lendCopy<T>(parts: readonly Buffer[], use: (joined: Buffer) => T): T {
  const block = takeBlock(parts.reduce((sum, { length }) => sum + length, 0));
  const length = parts.reduce((at, part) => at + part.copy(block, at), 0);
  const result = use(block.subarray(0, length));
  giveBack(block);
  return result;
}
