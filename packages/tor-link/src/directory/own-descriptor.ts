import { every, type Clock, type HostPort, type Timer } from '@wayleave/core';
import { CertType, formatDescriptor, parseSubprotocols, type Subprotocols } from '@wayleave/core/tor';
import type { KeyRing } from '../keys/key-ring.ts';
import { CERTIFICATE_LIFETIME_MS, certificateOf } from '../keys/link-keys.ts';
import { RELAY_DEFAULTS } from '../relay/relay-options.ts';

/** Authorities drop a relay whose descriptor is a day old. */
export const DESCRIPTOR_LIFETIME_MS = 18 * 3_600_000;

/** What tor states when it has no limit, and the most that the field holds. */
const UNLIMITED_RATE = 2 ** 30;
const MAX_RATE = 2 ** 31 - 1;

const BANDWIDTH_CHECK_MS = 20 * 60_000;

/** What we serve from our own cache, or pass on from another. */
const CACHE_PROTOCOLS = 'Cons=2 DirCache=2 Microdesc=2';

interface OwnDescriptorOptions {
  keys: KeyRing;
  clock: Clock;
  protocols: string;
  nickname?: string | undefined;
  contact?: string | undefined;
  rate?: number | undefined;
  burst?: number | undefined;
  servesDirectory: boolean;
  addresses(): readonly HostPort[];
  policyLines(): string[];
  /** In bytes a second. */
  observedBandwidth(): number;
}

/** A relay's descriptor, signed when it is first wanted and again when it is out of date. */
export class OwnDescriptor {
  readonly protocols: Subprotocols;
  readonly #options: OwnDescriptorOptions;
  readonly #startedAt: number;
  #statedBandwidth = 0;
  #text: Promise<string> | undefined;
  #publishedAt = 0;

  constructor(options: OwnDescriptorOptions) {
    this.#options = options;
    this.#startedAt = options.clock.now();
    this.protocols = parseSubprotocols(`${options.protocols} ${options.servesDirectory ? CACHE_PROTOCOLS : ''}`);
  }

  text(): Promise<string> {
    const now = this.#options.clock.now();
    if (this.#text && now - this.#publishedAt < DESCRIPTOR_LIFETIME_MS / 2) return this.#text;
    // An authority takes a descriptor only if its time, in seconds, is later than the last one's.
    this.#publishedAt = Math.max(now, this.#publishedAt + 1000);
    return (this.#text = this.#sign(this.#publishedAt));
  }

  outdate(): void {
    this.#text = undefined;
  }

  /** Calls back when the observed bandwidth is twice or half what was stated: an authority ignores a smaller change. */
  watchBandwidth(onChange: () => void): Timer {
    return every(this.#options.clock, BANDWIDTH_CHECK_MS, () => {
      const observed = this.#observedBandwidth;
      if (observed > 2 * this.#statedBandwidth || observed < this.#statedBandwidth / 2) onChange();
    });
  }

  get #observedBandwidth(): number {
    return Math.min(this.#options.observedBandwidth(), MAX_RATE);
  }

  async #sign(publishedAt: number): Promise<string> {
    const observed = (this.#statedBandwidth = this.#observedBandwidth);
    const { ntorCrossCertificate } = await import('./ntor-cross-certificate.ts');
    const { keys, nickname = RELAY_DEFAULTS.nickname, contact, rate, burst = 0, servesDirectory } = this.#options;
    const [{ ntor, tap }] = keys.onion;
    const edIdentity = keys.identity.ed.publicKey;
    const average = Math.min(rate || UNLIMITED_RATE, MAX_RATE);
    return formatDescriptor({
      nickname,
      contact,
      publishedAt,
      uptimeSeconds: Math.max(Math.floor((publishedAt - this.#startedAt) / 1000), 0),
      edIdentity,
      addresses: this.#options.addresses(),
      bandwidth: { average, burst: Math.min(Math.max(burst, average), MAX_RATE), observed },
      protocols: this.protocols,
      policyLines: this.#options.policyLines(),
      servesDirectory,
      storesOnionDescriptors: true,
      rsaIdentity: keys.identity.rsa,
      signingKey: keys.link.signingKey,
      signingCertificate: certificateOf(keys.link, CertType.signing),
      tapKey: tap,
      ntorKey: ntor.publicKey,
      ntorCrossCertificate: ntorCrossCertificate(ntor, edIdentity, publishedAt + CERTIFICATE_LIFETIME_MS),
    });
  }
}
