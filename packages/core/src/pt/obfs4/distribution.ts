import { randomInt } from 'node:crypto';
import { SeededRandom } from './seeded-random.ts';

const MAX_VALUES = 100;
const RESOLUTION = 2 ** 47;

/** Gives a number from 0 up to, but without, 1. */
export type RandomFraction = () => number;

export const secureFraction: RandomFraction = () => randomInt(RESOLUTION) / RESOLUTION;

/** Up to a hundred values from 0 to `max`, each with a weight. The seed fixes the table, but not the draws. */
export class Distribution {
  readonly values: readonly number[];
  readonly #cumulativeWeights: readonly number[];

  /** `biased` gives ScrambleSuit's weights, where each value takes a share of what the earlier ones left. */
  constructor(seed: Buffer, max: number, biased = false) {
    const random = new SeededRandom(seed);
    const candidates = random.permutation(max + 1);
    this.values = candidates.slice(0, random.below(Math.min(max + 1, MAX_VALUES)) + 1);
    let total = 0;
    this.#cumulativeWeights = this.values.map(() => (total += random.fraction() * (biased ? 1 - total : 1)));
  }

  draw(random: RandomFraction): number {
    const point = random() * (this.#cumulativeWeights.at(-1) ?? 0);
    return this.values.at(this.#cumulativeWeights.findIndex((weight) => point < weight)) ?? 0;
  }
}
