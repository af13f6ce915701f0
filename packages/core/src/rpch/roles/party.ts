import { every, type Clock, type Timer } from '../../clock.ts';
import { toError, WayleaveError } from '../../errors.ts';
import type { PduQueue } from '../pdu-queue.ts';
import { Leg, type LegRules, type Wire } from './leg.ts';

/** One role's part in one virtual connection. Its legs and timers live and die together. */
export abstract class Party {
  readonly #clock: Clock;
  readonly #onClosed: (error: Error | undefined) => void;
  readonly #legs = new Set<Leg>();
  readonly #timers = new Map<string, Timer>();
  #closed = false;
  #advancing = false;
  #changed = false;

  constructor(clock: Clock, onClosed: (error: Error | undefined) => void) {
    this.#clock = clock;
    this.#onClosed = onClosed;
  }

  /** Closes every leg: gracefully, or with an error as a break. */
  close(error?: Error): void {
    if (this.#closed) return;
    this.#closed = true;
    for (const timer of this.#timers.values()) timer.cancel();
    for (const leg of this.#legs) leg.close(error);
    this.#onClosed(error);
  }

  /** Does whatever has become possible. It runs once after each event, so a whole read is answered at a time. */
  protected abstract advance(): void;

  /** Every queue that may hold borrowed bytes. */
  protected abstract queues(): PduQueue[];

  /** Runs one event. Whatever it throws breaks the virtual connection. */
  protected handle(event: () => void): void {
    if (this.#closed) return;
    const nested = this.#advancing;
    this.#advancing = true;
    try {
      event();
      this.#changed = true;
      // The application may call back in while it is being given data, and the bytes that it lends go with its call.
      if (nested) for (const queue of this.queues()) queue.keep();
      else this.#settle();
    } catch (error) {
      this.close(toError(error));
    } finally {
      this.#advancing = nested;
    }
  }

  #settle(): void {
    while (this.#changed && !this.#closed) {
      this.#changed = false;
      this.advance();
      for (const leg of this.#legs) leg.flush();
    }
    for (const queue of this.queues()) {
      queue.keep();
      queue.recycle();
    }
  }

  protected attach(wire: Wire, rules: LegRules): Leg {
    for (const leg of this.#legs) if (!leg.isOpen) this.#legs.delete(leg);
    const leg = new Leg(wire, rules, (event) => this.handle(event));
    this.#legs.add(leg);
    return leg;
  }

  /** Starts the timer of that name anew. */
  protected repeat(name: string, intervalMs: number, tick: () => void): void {
    this.cancel(name);
    const timer = every(this.#clock, intervalMs, () => this.handle(tick));
    this.#timers.set(name, timer);
  }

  protected cancel(name: string): void {
    this.#timers.get(name)?.cancel();
    this.#timers.delete(name);
  }

  /** The connection setup timer (3.2.5.2.1), which is named `setup`. */
  protected awaitSetup(what: string, timeoutMs: number): void {
    this.repeat('setup', timeoutMs, () => {
      throw new WayleaveError('TIMEOUT', `${what} did not come within ${timeoutMs / 1000} s`, { fault: 'network' });
    });
  }
}
