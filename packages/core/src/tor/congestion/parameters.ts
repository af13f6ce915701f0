// The settings of proposal 324, section 6.5, for circuits that end at an exit. Sizes are in cells.
import { consensusParam, MAX_PARAM, type ConsensusParams } from '../consensus-params.ts';

/** Ours, where tor has none: 8 MB, or 53 MB/s at 150 ms. It bounds what one circuit can leave in queues. */
export const MAX_WINDOW = 16_000;

export interface CongestionParameters {
  /** A SENDME acknowledges this many cells. */
  sendmeIncrement: number;
  window: { initial: number; min: number; max: number; step: number; updatesPerWindow: number };
  slowStart: { growthPercent: number; cap: number; max: number; smoothing: number };
  /** The queue lengths at which Vegas grows, shrinks, leaves slow start, and shrinks at once. */
  queue: { alpha: number; beta: number; gamma: number; delta: number };
  /** When a window counts as used up, and for how long. */
  full: { gapInSendmes: number; minPercent: number; perWindow: boolean };
  rtt: { smoothingPercent: number; maxSmoothing: number; resetPercent: number };
  /** How much may wait unread in a stream before XOFF. */
  xoff: { client: number; exit: number };
  /** How much a reader drains before it advises another rate. */
  xonInterval: number;
}

/** `undefined` if the network has switched congestion control off. */
export function congestionParameters(params: ConsensusParams): CongestionParameters | undefined {
  const cc = (name: string, usual: number, min: number, max = MAX_PARAM): number =>
    consensusParam(params, `cc_${name}`, usual, min, max);
  if (cc('alg', 2, 0) === 0) return undefined;
  return {
    sendmeIncrement: cc('sendme_inc', 31, 1, 254),
    window: {
      initial: cc('cwnd_init', 124, 31, 10_000),
      min: cc('cwnd_min', 124, 31, 1000),
      max: cc('cwnd_max', MAX_WINDOW, 500, MAX_WINDOW),
      step: cc('cwnd_inc', 1, 1, 1000),
      updatesPerWindow: cc('cwnd_inc_rate', 31, 1, 250),
    },
    slowStart: {
      growthPercent: cc('cwnd_inc_pct_ss', 100, 1, 500),
      cap: cc('sscap_exit', 600, 100),
      max: cc('ss_max', 5000, 500, MAX_WINDOW),
      smoothing: cc('ewma_ss', 2, 2),
    },
    queue: {
      alpha: cc('vegas_alpha_exit', 186, 0, 1000),
      beta: cc('vegas_beta_exit', 248, 0, 1000),
      gamma: cc('vegas_gamma_exit', 186, 0, 1000),
      delta: cc('vegas_delta_exit', 310, 0),
    },
    full: {
      gapInSendmes: cc('cwnd_full_gap', 4, 0, 2 ** 15 - 1),
      minPercent: cc('cwnd_full_minpct', 25, 0, 100),
      perWindow: cc('cwnd_full_per_cwnd', 1, 0, 1) === 1,
    },
    rtt: {
      smoothingPercent: cc('ewma_cwnd_pct', 50, 1, 255),
      maxSmoothing: cc('ewma_max', 10, 2),
      resetPercent: cc('rtt_reset_pct', 100, 0, 100),
    },
    xoff: { client: cc('xoff_client', 500, 1, 10_000), exit: cc('xoff_exit', 500, 1, 10_000) },
    xonInterval: cc('xon_rate', 500, 1, 5000),
  };
}
