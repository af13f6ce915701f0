import { toError, UsageError, WayleaveError } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { formatPlainJetHop, parseJetId, parseRelayUrl, type PlainJetHop } from '@wayleave/core/jet';
import { dialTcp, SessionTable, silentLogger, systemClock, type Connection } from '@wayleave/net';
import { dialCandidate } from './dial-candidate.ts';
import { shuttingDown, stayAtRelay, type Exposed, type ServiceOptions } from './service.ts';
import { dialService } from './target.ts';

/** A target that ends sooner than this has said all that it meant to, and that is kept for a client. */
const IMPATIENCE_MS = 2000;

export interface PlainExposeOptions extends ServiceOptions {
  association: string;
  candidate: string;
}

export function checkPlainOptions(
  options: Pick<PlainExposeOptions, 'relay' | 'headers' | 'association' | 'candidate'>,
): Required<PlainJetHop> {
  const [association, candidate] = [options.association, options.candidate].map(parseJetId);
  if (!association || !candidate) throw new UsageError('BAD_VALUE', 'the association and the candidate must be UUIDs');
  return { ...parseRelayUrl(options.relay, options.headers), association, candidate };
}

/**
 * Accepts on given ids with nothing on top, as other implementations do. JET never says that a client has come, so
 * the target is dialled beforehand in case it speaks first, and the next accept goes out with the client's first byte.
 */
export async function exposePlain(options: PlainExposeOptions): Promise<Exposed & AsyncDisposable> {
  const hop = checkPlainOptions(options);
  const { log = silentLogger, clock = systemClock, dial = dialTcp, dialTarget = dialService } = options;
  const path = { ...hop, action: 'accept' } as const;
  const sessions = new SessionTable(options);
  const closer = new AbortController();
  const { signal } = closer;

  async function stay(arrived: () => void): Promise<void> {
    const target = await dialTarget(options.target, { signal, clock });
    try {
      const { connection } = await dialCandidate({ ...options, dial, front: hop }, hop.relay, path, { signal, clock });
      arrived();
      await waitForClient(connection, target);
    } catch (error) {
      target.destroy(toError(error));
      throw error;
    }
  }

  function waitForClient(connection: Connection, target: Connection): Promise<void> {
    return new Promise((resolve, reject) => {
      const lost = (): Error =>
        connection.errored ?? new WayleaveError('JET_LINK_LOST', 'the accept ended unused', { fault: 'network' });
      const dialledAt = clock.now();
      // A target that tires of waiting, as sshd does, must not be what the next client gets. A new accept displaces it.
      target.once('end', () => clock.now() - dialledAt >= IMPATIENCE_MS && resolve());
      sessions.serve(connection, (session) => {
        const sentBefore = session.traffic.sent;
        connection.once('close', () =>
          connection.errored || session.traffic.sent === sentBefore ? reject(lost()) : resolve(),
        );
        session.onDrain(() => session.fail(signal.reason));
        connection.pause().once('data', () => {
          session.onDrain(undefined);
          resolve();
        });
        return session.pump(target);
      });
      if (connection.destroyed) reject(lost());
    });
  }

  const close: Exposed['close'] = (closeOptions) => {
    closer.abort(shuttingDown());
    return sessions.close(closeOptions);
  };
  await stayAtRelay({ log, clock, signal, stay, giveUp: options.signal, close, onOutage: options.onOutage });
  return disposable({ endpoints: [], link: formatPlainJetHop(hop), close });
}
