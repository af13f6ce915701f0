import { codeOf, explain, type Clock, type HostPort } from '@wayleave/core';
import { punchable } from '@wayleave/core/internal/jet-session';
import type { Connection, Logger } from '@wayleave/net';
import type { Multiplexer } from '@wayleave/net/internal/multiplex';
import type { WayOut } from '../dial-candidate.ts';
import type { MeetOptions } from '../meeter.ts';
import { openHole } from './hole.ts';
import { nextNotice } from './next-notice.ts';

/** For all clients together, since a holder of the link can make any number of sessions. */
const TRIES_A_MINUTE = 60;

export interface ServicePunchSettings {
  way: Pick<WayOut, 'front' | 'ca'>;
  log: Logger;
  clock: Clock;
  /** Whoever is at its other end has proved nothing yet. */
  onConnection(connection: Connection): void;
}

/** The service's side of punching: it follows its clients' tries, within bounds. */
export class ServicePuncher {
  readonly #settings: ServicePunchSettings;
  readonly #trying = new Set<Multiplexer>();
  /** Begun in the last minute. */
  #tries = 0;

  constructor(settings: ServicePunchSettings) {
    this.#settings = settings;
  }

  /** An offer that is one too many gets no answer, so its client tries again later. */
  async answer(multiplexer: Multiplexer, client: HostPort | undefined): Promise<void> {
    const { log, clock } = this.#settings;
    if (!client || !punchable(client)) return multiplexer.notify({ type: 'punch-answer' });
    if (this.#trying.has(multiplexer) || this.#tries >= TRIES_A_MINUTE) return;
    this.#tries++;
    clock.after(60_000, () => this.#tries--).unref?.();
    const closer = new AbortController();
    const onClosed = (error: Error): void => closer.abort(error);
    this.#trying.add(multiplexer.on('closed', onClosed));
    try {
      await this.#punch(multiplexer, client, { clock, signal: closer.signal });
    } catch (error) {
      const isFinal = codeOf(error) === 'JET_CANNOT_PUNCH';
      if (isFinal) multiplexer.notify({ type: 'punch-answer' });
      const message = `no direct path to a client: ${explain(error)}`;
      log[isFinal ? 'info' : 'debug']({ code: 'JET_NOT_DIRECT', reason: codeOf(error) }, message);
    } finally {
      this.#trying.delete(multiplexer.off('closed', onClosed));
    }
  }

  async #punch(multiplexer: Multiplexer, client: HostPort, options: MeetOptions): Promise<void> {
    const hole = await openHole(this.#settings.way, options);
    try {
      multiplexer.notify({ type: 'punch-answer', address: hole.outside });
      await nextNotice(multiplexer, 'punch-start', options);
      this.#settings.onConnection(await hole.dial(client));
    } finally {
      hole.close();
    }
  }
}
