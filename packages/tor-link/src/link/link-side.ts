import type { Clock } from '@wayleave/core';
import type { RelayIdentity, TokenBucket } from '@wayleave/core/tor';
import type { PeakRate } from '@wayleave/core/tor/internal';
import type { CellQueue } from './cell-queue.ts';
import type { MemoryBudget } from './memory-budget.ts';

/** What all the links of one relay or client share. */
export interface LinkResources {
  clock: Clock;
  budget: MemoryBudget;
  readBucket?: TokenBucket | undefined;
  writeBucket?: TokenBucket | undefined;
  readPeak?: PeakRate | undefined;
  writePeak?: PeakRate | undefined;
}

/** A link, as its circuits see it. */
export interface LinkSide {
  readonly version: number;
  /** `undefined` for a client. */
  readonly peer: RelayIdentity | undefined;
  /** Whose share of the relay its circuits take: the address at its other end. */
  readonly client: string;
  schedule(queue: CellQueue): void;
  sendDestroy(circuitId: number, reason: number): void;
  remove(leg: { id: number }): void;
}
