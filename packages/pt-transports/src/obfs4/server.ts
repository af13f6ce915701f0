import { randomBytes } from 'node:crypto';
import { finished } from 'node:stream/promises';
import { ProtocolError, UsageError } from '@wayleave/core';
import type { Args } from '@wayleave/core/pt';
import { answerRequest, closeDelayMs, FrameDecoder, FrameEncoder, MemoryReplayFilter } from '@wayleave/core/pt/obfs4';
import { requestParser, Shaper } from '@wayleave/core/pt/obfs4';
import { checkListenOptions, listen, readMessage, systemClock, timedOut, usesTls } from '@wayleave/net';
import type { Connection, Session } from '@wayleave/net';
import { booleanArgument } from '../arguments.ts';
import type { StreamHandler, Transport, TransportServer, TransportServerOptions } from '../transport.ts';
import { certOf, iatModeArgument } from './arguments.ts';
import { Obfs4Connection } from './connection.ts';
import { loadState, SECRET_NAMES, stateOf, type BridgeState } from './state.ts';

/** obfs4proxy's. A bridge with another would stand out. */
const HANDSHAKE_TIMEOUT_MS = 30_000;

export function obfs4Server(args: Args): ReturnType<Transport['server']> {
  const given = SECRET_NAMES.some((name) => name in args) ? stateOf(args) : undefined;
  const iatMode = iatModeArgument(args);
  const biased = booleanArgument(args, 'dist-bias') ?? false;
  return async (options, handle) => {
    if (checkListenOptions(options).some(usesTls)) {
      throw new UsageError('BAD_ENDPOINT', 'obfs4 does not run inside TLS', { hint: 'listen on tcp://' });
    }
    return serve(await loadState(options.state, { given, iatMode }, options.log), biased, options, handle);
  };
}

async function serve(
  bridge: BridgeState,
  biased: boolean,
  options: TransportServerOptions,
  handle: StreamHandler,
): Promise<TransportServer> {
  const { clock = systemClock, replayFilter = new MemoryReplayFilter(clock) } = options;
  const shaper = new Shaper(bridge.seed, bridge.iatMode, { biased });
  const closeAfterMs = closeDelayMs(bridge.seed);

  async function handshake(wire: Connection, acceptedAt: number): Promise<Connection> {
    const request = await readMessage(wire, requestParser(bridge, clock.now()));
    if (clock.now() - acceptedAt > HANDSHAKE_TIMEOUT_MS) throw timedOut('the handshake', HANDSHAKE_TIMEOUT_MS);
    if (wire.readableLength > 0) throw new ProtocolError('OBFS4_EARLY_DATA', 'bytes came after the obfs4 handshake');
    if (!(await replayFilter.admit(request.mac))) {
      throw new ProtocolError('OBFS4_REPLAY', 'an obfs4 handshake was replayed');
    }
    const { reply, keys } = answerRequest(bridge, request, randomBytes);
    const [encoder, decoder] = [new FrameEncoder(keys.toClient), new FrameDecoder(keys.toServer)];
    wire.write(Buffer.concat([reply, encoder.encodeSeed(bridge.seed)]));
    return new Obfs4Connection(wire, { encoder, decoder, shaper: () => shaper, clock });
  }

  /** Whatever is wrong with a handshake, a prober sees the same: not one byte, and a close at the bridge's own time. */
  async function admit(wire: Connection, session: Session): Promise<boolean> {
    // The closer comes first. This only lets a full server count the connection among its handshakes.
    session.expectHandshake(2 * closeAfterMs);
    session.onDrain(() => wire.destroy());
    const closer = clock.after(session.startedAt + closeAfterMs - clock.now(), () => {
      session.report(timedOut('the handshake', HANDSHAKE_TIMEOUT_MS));
      wire.destroy();
    });
    try {
      session.upgrade(await handshake(wire, session.startedAt));
      session.onDrain(undefined);
      return true;
    } catch (error) {
      session.report(error);
      await finished(wire.resume(), { writable: false }).catch(() => {});
      wire.destroy();
      return false;
    } finally {
      closer.cancel();
    }
  }

  const server = await listen(options, async (wire, session) => {
    if (await admit(wire, session)) await handle(session);
  });
  return { ...server, args: { cert: certOf(bridge), 'iat-mode': String(bridge.iatMode) } };
}
