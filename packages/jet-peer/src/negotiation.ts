import { WayleaveError, type Clock, type Timer } from '@wayleave/core';
import { closeWith, type Connection, type Session } from '@wayleave/net';

/** From the offer until the client speaks. The relay gives up sooner, unless it has died. */
const TIMEOUT_MS = 60_000;

/** A connection on which the client may speak. A direct one already has a session, that of its listener. */
export interface Contender {
  connection: Connection;
  session?: Session;
}

/**
 * The service's side of one association, until a candidate is selected. The client's first byte selects as well as
 * its `complete` does, so the stream need not wait for that message.
 */
export class Negotiation {
  /** The ids of the direct candidates that nobody has connected to yet. */
  readonly unusedDirectIds = new Set<string>();
  readonly #aborter = new AbortController();
  readonly #contenders = new Map<string, Contender & { unwatch(): void }>();
  readonly #clock: Clock;
  readonly #deadline: Timer;
  readonly #onEnd: (selected: Contender | undefined) => void;

  constructor(clock: Clock, onEnd: (selected: Contender | undefined) => void) {
    this.#clock = clock;
    this.#onEnd = onEnd;
    this.#deadline = clock.after(TIMEOUT_MS, () => this.end());
  }

  get signal(): AbortSignal {
    return this.#aborter.signal;
  }

  add(id: string, contender: Contender): void {
    const { connection } = contender;
    if (this.signal.aborted || this.#contenders.has(id)) return void closeWith(connection, undefined, this.#clock);
    const onReadable = (): void => {
      if (connection.readableLength > 0) this.end(id);
      else connection.read();
    };
    const onEnd = (): void => void this.#drop(id);
    const unwatch = (): void => void connection.off('readable', onReadable).off('end', onEnd);
    this.#contenders.set(id, { ...contender, unwatch });
    connection.on('readable', onReadable).on('end', onEnd);
  }

  /** Hands over the candidate with that id, if any, and closes the rest. */
  end(selectedId?: string): void {
    if (this.signal.aborted) return;
    this.#aborter.abort(OVER);
    this.#deadline.cancel();
    const selected = selectedId === undefined ? undefined : this.#contenders.get(selectedId);
    selected?.unwatch();
    for (const id of this.#contenders.keys()) if (id !== selectedId) void this.#drop(id);
    this.#onEnd(selected);
  }

  async #drop(id: string): Promise<void> {
    const contender = this.#contenders.get(id);
    if (!contender) return;
    this.#contenders.delete(id);
    contender.unwatch();
    await closeWith(contender.connection, undefined, this.#clock);
  }
}

const OVER = new WayleaveError('CLIENT_GONE', 'the client gave up', { fault: 'peer' });
