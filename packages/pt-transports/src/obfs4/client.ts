import { randomBytes } from 'node:crypto';
import { codeOf, ProtocolError } from '@wayleave/core';
import type { Args } from '@wayleave/core/pt';
import { FrameDecoder, FrameEncoder, SEED_BYTES, Shaper, startHandshake, type IatMode } from '@wayleave/core/pt/obfs4';
import { dialWithHandshake, readMessage, systemClock, type Hop } from '@wayleave/net';
import { booleanArgument } from '../arguments.ts';
import { iatModeArgument, identityArgument } from './arguments.ts';
import { Obfs4Connection } from './connection.ts';

export function obfs4Client(args: Args): Hop {
  const bridge = identityArgument(args);
  const iatMode = iatModeArgument(args) ?? 0;
  const biased = booleanArgument(args, 'dist-bias') ?? false;

  return (below) => async (target, options) => {
    const clock = options?.clock ?? systemClock;
    // Made before dialling, so that the time it takes does not show on the wire.
    const { request, parseReply } = startHandshake(bridge, clock.now(), randomBytes);
    let asked = false;
    try {
      return await dialWithHandshake(below, target, options, async (wire) => {
        wire.write(request);
        asked = true;
        const keys = await readMessage(wire, parseReply);
        const [encoder, decoder] = [new FrameEncoder(keys.toServer), new FrameDecoder(keys.toClient)];
        const shaper = followingSeed(decoder, iatMode, biased);
        const connection = new Obfs4Connection(wire, { encoder, decoder, shaper, clock });
        connection.origin = { ...wire.origin, identity: `obfs4 node ${bridge.nodeId.toString('hex', 0, 4)}…` };
        return connection;
      });
    } catch (error) {
      throw asked ? explainSilence(error) : error;
    }
  };
}

/** The shape is random until the bridge's seed has come. */
function followingSeed(decoder: FrameDecoder, iatMode: IatMode, biased: boolean): () => Shaper {
  let current: { seed: Buffer | undefined; shaper: Shaper } | undefined;
  return () => {
    const { seed } = decoder;
    if (!current || current.seed !== seed) {
      current = { seed, shaper: new Shaper(seed ?? randomBytes(SEED_BYTES), iatMode, { biased }) };
    }
    return current.shaper;
  };
}

function explainSilence(cause: unknown): unknown {
  const code = codeOf(cause);
  if (code !== 'TIMEOUT' && code !== 'CLOSED_SILENTLY') return cause;
  return new ProtocolError(code, 'the bridge did not answer the handshake', {
    cause,
    hint: 'it stays silent for a wrong cert, or a clock that is over an hour out',
  });
}
