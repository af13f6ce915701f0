import { createHash } from 'node:crypto';
import type { Clock, Timer } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Pass } from './store/records.ts';

/** Timers overflow after 24 days, and a clock may be set meanwhile. */
const MAX_WAIT_MS = 3_600_000;

/** Stands for a credential in the store. */
export function credentialId(kind: 'anonymous' | 'key' | 'issuer', text = ''): string {
  return createHash('sha256').update(`wayleave jet ${kind}\0${text}`).digest('base64url');
}

/** Ends what a credential allowed, once that is withdrawn or expires. */
export class Passes {
  /** Not simply all that this relay does not know: another relay of the cluster may have more keys. */
  readonly #withdrawn = new Set<string>();
  readonly #checks = new Set<() => void>();
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  replace(before: readonly string[], after: readonly string[]): void {
    for (const id of before) this.#withdrawn.add(id);
    for (const id of after) this.#withdrawn.delete(id);
    for (const check of this.#checks) check();
  }

  /** Why it is no longer good, if it is not. */
  lapseOf({ credential, expiresAt = Infinity }: Pass): JetRefusal | undefined {
    if (this.#withdrawn.has(credential)) return new JetRefusal('JET_UNAUTHORIZED', "the service's was withdrawn");
    if (this.#clock.now() >= expiresAt) return new JetRefusal('JET_UNAUTHORIZED', "the service's has expired");
    return undefined;
  }

  /** Calls back once, and at once if the pass has lapsed already. */
  watch(pass: Pass, onLapse: (refusal: JetRefusal) => void): Timer {
    let timer: Timer | undefined;
    const cancel = (): void => {
      timer?.cancel();
      this.#checks.delete(check);
    };
    const check = (): void => {
      timer?.cancel();
      const refusal = this.lapseOf(pass);
      if (refusal) {
        cancel();
        onLapse(refusal);
      } else if (pass.expiresAt !== undefined) {
        timer = this.#clock.after(Math.min(pass.expiresAt - this.#clock.now(), MAX_WAIT_MS), check);
      }
    };
    this.#checks.add(check);
    check();
    return { cancel };
  }
}
