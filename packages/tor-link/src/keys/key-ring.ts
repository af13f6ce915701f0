import { join } from 'node:path';
import { codeOf, every, explain, type Clock, type Timer } from '@wayleave/core';
import { CertType, isIdentity, verifyResponder } from '@wayleave/core/tor';
import type { StateFolder } from '@wayleave/daemon';
import type { Logger } from '@wayleave/net';
import { newIdentityFile, parseIdentityFile, type IdentityKeys } from './identity-keys.ts';
import { DAY_MS } from './key-file.ts';
import { certificateOf, formatLinkFile, newLinkKeys, parseLinkFile, type LinkKeys } from './link-keys.ts';
import { formatOnionFile, keysInUseSince, newOnionKey, parseOnionFile, type OnionKeys } from './onion-keys.ts';

const FILES = { identity: 'tor-identity.json', onion: 'tor-onion-keys.json', link: 'tor-link-keys.json' };
const CHECK_INTERVAL_MS = 3_600_000;

/** With the hourly check, the connection key changes at least once a day (1.1). */
const LINK_KEY_LIFETIME_MS = DAY_MS - CHECK_INTERVAL_MS;

interface KeyRingOptions {
  /** Without one, the keys last as long as the process. */
  state: StateFolder | undefined;
  clock: Clock;
  log: Logger;
  /** 0 keeps one onion key for good. */
  onionKeyLifetimeMs: number;
  onionKeyGraceMs: number;
}

/** All the keys of a relay, kept in its state folder and replaced as they age. */
export class KeyRing {
  readonly identity: IdentityKeys;
  link: LinkKeys;
  #onion: OnionKeys;
  readonly #options: KeyRingOptions;
  #timer: Timer | undefined;
  #rotation = Promise.resolve();

  private constructor(identity: IdentityKeys, onion: OnionKeys, link: LinkKeys, options: KeyRingOptions) {
    this.identity = identity;
    this.#onion = onion;
    this.link = link;
    this.#options = options;
  }

  static async open(options: KeyRingOptions): Promise<KeyRing> {
    const { state, clock } = options;
    async function load<T>(
      name: string,
      parse: (path: string, text: Buffer | string) => T,
      create: () => Promise<string>,
    ) {
      return parse(join(state?.path ?? '', name), await (state?.readOrCreate(name, create) ?? create()));
    }
    const identity = await load(FILES.identity, parseIdentityFile, newIdentityFile);
    const onion = await load(FILES.onion, parseOnionFile, async () =>
      formatOnionFile([await newOnionKey(clock.now())]),
    );
    const link = (await storedLinkKeys(identity, options)) ?? (await renewLinkKeys(identity, options));
    const ring = new KeyRing(identity, onion, link, options);
    // The hop that is about to be printed should hold the key that will last.
    await ring.#rotateOnionKeys();
    return ring;
  }

  /** The advertised one, and the older ones that are still accepted. */
  get onion(): OnionKeys {
    return keysInUseSince(this.#onion, this.#options.clock.now() - this.#options.onionKeyGraceMs);
  }

  /** Replaces what is due, now and from now on. */
  keepFresh(onChange: () => void): void {
    const rotate = async (): Promise<void> => {
      const [link, onion] = [this.link, this.#onion];
      if (!this.#timer) return;
      if (this.#options.clock.now() - link.createdAt >= LINK_KEY_LIFETIME_MS) {
        this.link = await renewLinkKeys(this.identity, this.#options);
      }
      await this.#rotateOnionKeys();
      if (this.#timer && (link !== this.link || onion !== this.#onion)) onChange();
    };
    const check = (): void => void (this.#rotation = this.#rotation.then(rotate));
    this.#timer = every(this.#options.clock, CHECK_INTERVAL_MS, check);
    check();
  }

  close(): Promise<void> {
    this.#timer?.cancel();
    this.#timer = undefined;
    return this.#rotation;
  }

  async #rotateOnionKeys(): Promise<void> {
    const { clock, log, state, onionKeyLifetimeMs } = this.#options;
    const kept = this.onion;
    const due = onionKeyLifetimeMs > 0 && clock.now() - kept[0].createdAt >= onionKeyLifetimeMs;
    if (!due && kept.length === this.#onion.length) return;
    const keys: OnionKeys = due ? [await newOnionKey(clock.now()), ...kept] : kept;
    try {
      // A key that a restart would lose must never be advertised.
      await state?.write(FILES.onion, formatOnionFile(keys));
      this.#onion = keys;
    } catch (error) {
      log.error({ code: codeOf(error) }, `the onion key stays as it is: ${explain(error)}`);
    }
  }
}

/** They are only kept to save time, so any that will not serve for another day are simply made anew. */
async function storedLinkKeys(identity: IdentityKeys, { state, clock }: KeyRingOptions): Promise<LinkKeys | undefined> {
  try {
    const contents = await state?.read(FILES.link);
    if (!contents) return undefined;
    const keys = parseLinkFile(FILES.link, contents, identity.public);
    const proven = verifyResponder(keys.certificates, certificateOf(keys, CertType.rsaLink), clock.now() + DAY_MS);
    return isIdentity(proven, identity.public) ? keys : undefined;
  } catch {
    return undefined;
  }
}

async function renewLinkKeys(identity: IdentityKeys, { state, clock, log }: KeyRingOptions): Promise<LinkKeys> {
  const keys = await newLinkKeys(identity, clock.now());
  await state?.write(FILES.link, formatLinkFile(keys)).catch((error: unknown) => {
    log.warn({ code: codeOf(error) }, `the link keys are kept in memory only: ${explain(error)}`);
  });
  return keys;
}
