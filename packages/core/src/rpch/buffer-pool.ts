// Fresh memory costs more in page faults than relaying it does, so the large buffers of the data path are reused.
const SMALLEST_BLOCK = 16 * 1024;
const MAX_IDLE_BYTES = 16 * 1024 * 1024;

const idle = new Map<number, Buffer[]>();
let idleBytes = 0;

/** At least that long, and not cleared. A block that is never given back is simply collected. */
export function takeBlock(length: number): Buffer {
  if (length < SMALLEST_BLOCK) return Buffer.allocUnsafe(length);
  const size = 2 ** Math.ceil(Math.log2(length));
  const block = idle.get(size)?.pop();
  if (block) idleBytes -= size;
  return block ?? Buffer.allocUnsafeSlow(size);
}

/** No view of the block may be used afterwards. */
export function giveBack(block: Buffer): void {
  if (block.length < SMALLEST_BLOCK || idleBytes + block.length > MAX_IDLE_BYTES) return;
  idleBytes += block.length;
  const blocks = idle.get(block.length);
  if (blocks) blocks.push(block);
  else idle.set(block.length, [block]);
}

/** Lends the parts as one buffer, which `use` must not keep. */
export function withJoined<T>(parts: readonly Buffer[], use: (joined: Buffer) => T): T {
  const [only] = parts;
  if (only && parts.length === 1) return use(only);
  const block = takeBlock(parts.reduce((sum, { length }) => sum + length, 0));
  const length = parts.reduce((at, part) => at + part.copy(block, at), 0);
  const result = use(block.subarray(0, length));
  giveBack(block);
  return result;
}
