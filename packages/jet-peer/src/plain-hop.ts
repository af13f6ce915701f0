import { codeOf } from '@wayleave/core';
import { parsePlainJetHop } from '@wayleave/core/jet';
import { systemClock, type Hop, type HopKind } from '@wayleave/net';
import { BackOff } from '@wayleave/net/internal';
import { dialCandidate } from './dial-candidate.ts';
import type { JetHopOptions } from './hop.ts';

/** One candidate holds one waiting peer, so between two clients there is a moment with none. */
const RETRIES_WHILE_NOBODY_WAITS = 5;

export const plainJetHopKind: HopKind = {
  choosesDestination: true,
  create: ([text], context) => plainJetHop(text, context),
};

/** JET with given ids and nothing on top, as other implementations speak it. The relay can read the stream. */
export function plainJetHop(text: string, { clock = systemClock, ca }: JetHopOptions = {}): Hop {
  const { relay, association, candidate, headers = {} } = parsePlainJetHop(text);
  const path = { action: 'connect', association, candidate } as const;
  return (dial) => async (_target, options) => {
    const backOff = new BackOff(clock);
    for (let retries = 0; ; retries++) {
      try {
        return (await dialCandidate({ dial, ca, front: { relay, headers } }, relay, path, { clock, ...options }))
          .connection;
      } catch (error) {
        if (codeOf(error) !== 'JET_NOBODY_WAITING' || retries === RETRIES_WHILE_NOBODY_WAITS) throw error;
      }
      await backOff.wait(options?.signal);
    }
  };
}
