import { WayleaveError, type Clock, type Timer } from '@wayleave/core';
import type { Connection, Session } from '@wayleave/net';
import type { Acceptance } from './associations.ts';

/** Beyond this, what a peer says before anyone listens stays in the kernel. */
const MAX_EARLY_BYTES = 64 * 1024;
const MAX_EARLY_READS = 64;
/** A peer that spoke and then half-closed looks like one that spoke and died, so it is kept, but not for ever. */
const HALF_CLOSED_WAIT_MS = 30_000;

/** An accepted connection until its other half comes. It is read meanwhile, since that is how its death is seen. */
export class WaitingPeer {
  readonly session: Session;
  readonly acceptance: Acceptance;
  readonly #clock: Clock;
  readonly #onGone: () => void;
  readonly #early: Buffer[] = [];
  #earlyBytes = 0;
  #giveUp: Timer | undefined;

  constructor(session: Session, acceptance: Acceptance, clock: Clock, onGone: () => void) {
    this.session = session;
    this.acceptance = acceptance;
    this.#clock = clock;
    this.#onGone = onGone;
    session.connection.on('data', this.#keep).on('end', this.#onEnd).on('close', this.#leave).resume();
    session.onDrain(() => this.dismiss('SHUTTING_DOWN', 'the relay is shutting down'));
    acceptance.onLost = () => this.dismiss('JET_DISPLACED', 'the association was deleted, or the candidate taken anew');
  }

  /** Ends the wait, and gives the connection and what it has said so far. */
  take(): { connection: Connection; early: Buffer[] } {
    this.#leave();
    // Otherwise a greedy client would make its service the one that holds most.
    this.session.joinAnother();
    return { connection: this.session.connection.pause(), early: this.#early };
  }

  dismiss(code: string, reason: string): void {
    this.#leave();
    this.session.fail(new WayleaveError(code, reason, { fault: 'peer' }));
  }

  readonly #keep = (chunk: Buffer): void => {
    this.#early.push(chunk);
    this.#earlyBytes += chunk.length;
    if (this.#earlyBytes >= MAX_EARLY_BYTES || this.#early.length >= MAX_EARLY_READS) this.session.connection.pause();
  };

  readonly #onEnd = (): void => {
    if (this.#earlyBytes > 0) {
      const giveUp = (): void => this.dismiss('JET_NOBODY_CAME', 'nobody came for a peer that had half-closed');
      this.#giveUp = this.#clock.after(HALF_CLOSED_WAIT_MS, giveUp);
    } else {
      this.#leave();
      this.session.connection.end();
    }
  };

  readonly #leave = (): void => {
    this.session.connection.off('data', this.#keep).off('end', this.#onEnd).off('close', this.#leave);
    this.session.onDrain(undefined);
    this.acceptance.onLost = undefined;
    this.#giveUp?.cancel();
    this.#onGone();
  };
}
