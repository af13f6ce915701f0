import { createHash } from 'node:crypto';
import { Distribution, secureFraction, type RandomFraction } from './distribution.ts';
import { FRAME_OVERHEAD, MAX_FRAME_BYTES, MAX_PAYLOAD_BYTES, paddedLength } from './frames.ts';
import { SEED_BYTES, SeededRandom } from './seeded-random.ts';

/** 0 writes at once; 1 pauses after each full-sized segment; 2 also draws each segment's size. */
export type IatMode = 0 | 1 | 2;

const MAX_DELAY_STEPS = 100;
const STEPS_PER_MS = 10;

/** How to send one burst of frames. */
export interface Burst {
  /** The padding of each empty frame to add. */
  paddings: number[];
  /** The size of each write, padding included, when they are to be paced. */
  segments?: number[];
}

/** Gives a connection the sizes and pauses that its bridge's seed stands for. */
export class Shaper {
  readonly #iatMode: IatMode;
  readonly #lengths: Distribution;
  readonly #delays: Distribution | undefined;
  readonly #random: RandomFraction;

  constructor(seed: Buffer, iatMode: IatMode, { biased = false, random = secureFraction } = {}) {
    const delaySeed = createHash('sha256').update(seed).digest().subarray(0, SEED_BYTES);
    this.#iatMode = iatMode;
    this.#lengths = new Distribution(seed, MAX_FRAME_BYTES, biased);
    this.#delays = iatMode === 0 ? undefined : new Distribution(delaySeed, MAX_DELAY_STEPS, biased);
    this.#random = random;
  }

  plan(framedBytes: number): Burst {
    if (this.#iatMode === 2) return this.#planDrawnSegments(framedBytes);
    const gap = this.#lengths.draw(this.#random) - (framedBytes % MAX_FRAME_BYTES);
    const paddings = paddingsFor(gap < 0 ? gap + MAX_FRAME_BYTES : gap);
    if (this.#iatMode === 0) return { paddings };
    return { paddings, segments: cut(framedBytes + paddedLength(paddings), () => MAX_FRAME_BYTES) };
  }

  /** The pause after a segment, in milliseconds. */
  delay(): number {
    return (this.#delays?.draw(this.#random) ?? 0) / STEPS_PER_MS;
  }

  #planDrawnSegments(framedBytes: number): Burst {
    // A table may hold 0, which is a whole frame's length modulo itself.
    const draw = (): number => this.#lengths.draw(this.#random) || MAX_FRAME_BYTES;
    const segments: number[] = [];
    let gap = -framedBytes;
    while (gap < 0) {
      const size = draw();
      segments.push(size);
      gap += size;
    }
    const paddings = paddingsFor(gap);
    return { paddings, segments: [...segments, ...cut(paddedLength(paddings) - gap, draw)] };
  }
}

/** A gap too small for a frame gets a full frame and a short one. They overshoot it, exactly as obfs4proxy's do. */
function paddingsFor(gap: number): number[] {
  if (gap > FRAME_OVERHEAD) return [gap - FRAME_OVERHEAD];
  return gap === 0 ? [] : [MAX_PAYLOAD_BYTES, gap];
}

function cut(total: number, nextSize: () => number): number[] {
  const sizes: number[] = [];
  for (let left = total; left > 0; left -= sizes.at(-1) ?? left) sizes.push(Math.min(left, nextSize()));
  return sizes;
}

/** How long after accepting it a bridge closes a connection whose handshake failed. It is the same every time. */
export function closeDelayMs(seed: Buffer): number {
  return (30 + new SeededRandom(seed).below(60)) * 1000;
}
