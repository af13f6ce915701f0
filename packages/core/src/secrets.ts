import { createHash, timingSafeEqual } from 'node:crypto';

/** Compares in constant time. Hashing first hides the lengths too. */
export function secretsEqual(a: Uint8Array | string, b: Uint8Array | string): boolean {
  return timingSafeEqual(createHash('sha256').update(a).digest(), createHash('sha256').update(b).digest());
}
