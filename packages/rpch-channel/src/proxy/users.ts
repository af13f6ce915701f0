import { randomBytes } from 'node:crypto';
import { secretsEqual, UsageError } from '@wayleave/core';
import { ntHash, type NtlmClaim } from '@wayleave/core/rpch';

const HASH_PREFIX = '$nt$';

/** Who may use a proxy. Only NT hashes are kept, and names are not case-sensitive. */
export class Users {
  readonly #hashes = new Map<string, Buffer>();
  /** An unknown name is checked against this, so that it takes as long as a wrong password. */
  readonly #decoy = randomBytes(16);

  /** Reads `name:password` or `name:$nt$HEX`, a line each. `source` names the file in errors. */
  constructor(text: string, source = 'the users file') {
    for (const [index, untrimmed] of text.split(/\r\n?|\n/).entries()) {
      const line = untrimmed.trim();
      if (line === '' || line.startsWith('#')) continue;
      // The line itself holds a password, and stays out of the error.
      const mistake = (what: string, hint: string): UsageError => {
        return new UsageError('BAD_FILE', `${source}, line ${index + 1}: ${what}`, { hint });
      };
      const colon = line.indexOf(':');
      const name = line.slice(0, Math.max(colon, 0)).trim().toLowerCase();
      const secret = line.slice(colon + 1).trim();
      if (!name || !secret) throw mistake('not a user', 'write name:password or name:$nt$HEX');
      if (this.#hashes.has(name)) throw mistake('this user is listed already', 'keep one of the lines');
      const hex = secret.toLowerCase().startsWith(HASH_PREFIX) ? secret.slice(HASH_PREFIX.length) : undefined;
      if (hex !== undefined && !/^[\da-f]{32}$/i.test(hex)) throw mistake('not an NT hash', 'give 32 hex digits');
      this.#hashes.set(name, hex === undefined ? ntHash(secret) : Buffer.from(hex, 'hex'));
    }
  }

  /** The name under which a login is listed. A name listed without a domain is good in any. */
  nameOf(login: string): string {
    const name = login.toLowerCase();
    return this.#hashes.has(name) ? name : name.slice(name.indexOf('\\') + 1);
  }

  hasPassword(name: string, password: string): boolean {
    return secretsEqual(ntHash(password), this.#hashes.get(name) ?? this.#decoy);
  }

  isProven(name: string, claim: NtlmClaim): boolean {
    return claim.provenBy(this.#hashes.get(name) ?? this.#decoy);
  }
}
