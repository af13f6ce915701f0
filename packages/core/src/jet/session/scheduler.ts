import { MAX_DATA_BYTES } from './frames.ts';
import type { PathWindow } from './path-window.ts';
import type { SessionStream } from './stream.ts';

const LIGHT_BYTES = 1024;
const LIGHT_PAUSE_MS = 5;
/** How far light streams may overdraw a full window. */
const LIGHT_ALLOWANCE = 32 * 1024;
const TURNS_A_WINDOW = 16;

/** Whose data goes next. Streams take turns, and one that says little after a pause, as a keystroke does, goes first. */
export class Scheduler {
  readonly #light = new Set<SessionStream>();
  readonly #heavy = new Set<SessionStream>();

  add(stream: SessionStream, now: number): void {
    if (this.#light.has(stream) || this.#heavy.has(stream)) return;
    const isLight = stream.sendable <= LIGHT_BYTES && now - stream.lastTurnAt >= LIGHT_PAUSE_MS;
    (isLight ? this.#light : this.#heavy).add(stream);
  }

  remove(stream: SessionStream): void {
    this.#light.delete(stream);
    this.#heavy.delete(stream);
  }

  /** False if nobody may send now. */
  giveTurn({ bytes, usualBytes, inFlight }: PathWindow, now: number): boolean {
    const isLight = this.#light.size > 0;
    const [stream] = isLight ? this.#light : this.#heavy;
    if (!stream || inFlight >= (isLight ? usualBytes + LIGHT_ALLOWANCE : bytes)) return false;
    this.remove(stream);
    stream.lastTurnAt = now;
    stream.takeTurn(isLight ? LIGHT_BYTES : Math.min(Math.floor(bytes / TURNS_A_WINDOW), MAX_DATA_BYTES));
    return true;
  }
}
