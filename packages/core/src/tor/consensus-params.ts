/** The `params` line of a consensus. Without a consensus it is empty, and the defaults hold. */
export type ConsensusParams = ReadonlyMap<string, number>;

export const NO_CONSENSUS_PARAMS: ConsensusParams = new Map();

export const MAX_PARAM = 2 ** 31 - 1;

/** A value outside its range counts as the nearest one within (param-spec). */
export function consensusParam(
  params: ConsensusParams,
  name: string,
  usual: number,
  min: number,
  max = MAX_PARAM,
): number {
  return Math.min(Math.max(params.get(name) ?? usual, min), max);
}
