import { HEADER_BYTES, MAX_DATA_BYTES } from './frames.ts';
import type { PathWindow } from './path-window.ts';
import type { SessionStream } from './stream.ts';

const LIGHT_BYTES = 1024;
const LIGHT_PAUSE_MS = 5;
/** How far light streams may overdraw a full window. */
const LIGHT_ALLOWANCE = 32 * 1024;
const TURNS_A_WINDOW = 16;
const FREE_TURNS_A_WINDOW = 8;
/** What is framed can no longer be overtaken. */
const MAX_UNSENT_BYTES = 1024 * 1024;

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

  /** How much a stream may frame at once, without waiting for a turn. */
  freeTurn({ bytes, inFlight }: PathWindow, unsentBytes: number): number {
    const isFree = this.#light.size + this.#heavy.size === 0 && unsentBytes < MAX_UNSENT_BYTES;
    return isFree && inFlight + unsentBytes < bytes
      ? Math.min(Math.floor(bytes / FREE_TURNS_A_WINDOW), MAX_DATA_BYTES)
      : 0;
  }

  /** False if nobody may send now. */
  giveTurn({ bytes, usualBytes, inFlight }: PathWindow, now: number): boolean {
    const isLight = this.#light.size > 0;
    const [stream] = isLight ? this.#light : this.#heavy;
    if (!stream || inFlight >= (isLight ? usualBytes + LIGHT_ALLOWANCE : bytes)) return false;
    this.remove(stream);
    stream.lastTurnAt = now;
    stream.takeTurn(isLight ? LIGHT_BYTES : turnSize(bytes));
    return true;
  }
}

/** A whole frame is then a power of two, as blocks of memory are. */
function turnSize(windowBytes: number): number {
  return Math.min(2 ** Math.floor(Math.log2(windowBytes / TURNS_A_WINDOW)) - HEADER_BYTES, MAX_DATA_BYTES);
}
