import { createPublicKey, type KeyObject } from 'node:crypto';
import { secretsEqual, UsageError, type Clock } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Arrival } from './arrival.ts';
import { credentialId, Passes } from './passes.ts';
import type { Store } from './store/store.ts';
import type { Grant, Wish } from './tokens.ts';

/** Who may use REST and claim names. With neither, anyone may. */
export interface Credentials {
  /** Any one of them allows everything. */
  apiKeys?: readonly string[] | undefined;
  /** The PEM public key of whoever signs JWT association tokens. */
  tokenKey?: string | undefined;
  /** This relay's names. A token whose `jet_gw_id` or `aud` has none of them is refused. */
  tokenAudiences?: readonly string[] | undefined;
}

interface LoadedCredentials {
  apiKeys: readonly string[];
  tokenKey: KeyObject | undefined;
  tokenAudiences: readonly string[];
}

export function loadCredentials({ apiKeys = [], tokenKey, tokenAudiences = [] }: Credentials): LoadedCredentials {
  if (apiKeys.some((key) => !/^[!-~]+$/.test(key))) {
    throw new UsageError('BAD_VALUE', 'an API key is empty, or has a space or a character beyond ASCII');
  }
  try {
    return { apiKeys, tokenAudiences, tokenKey: tokenKey === undefined ? undefined : createPublicKey(tokenKey) };
  } catch (cause) {
    throw new UsageError('BAD_FILE', 'the token key does not load', { cause, hint: 'give a PEM public key' });
  }
}

export function isUnguarded({ apiKeys, tokenKey }: LoadedCredentials): boolean {
  return apiKeys.length === 0 && tokenKey === undefined;
}

function idsOf(credentials: LoadedCredentials): string[] {
  const { apiKeys, tokenKey } = credentials;
  if (isUnguarded(credentials)) return [credentialId('anonymous')];
  return [...apiKeys.map((key) => credentialId('key', key)), ...(tokenKey ? [issuerId(tokenKey)] : [])];
}

function issuerId(key: KeyObject): string {
  return credentialId('issuer', key.export({ type: 'spki', format: 'der' }).toString('hex'));
}

export class Guard {
  readonly passes: Passes;
  #credentials: LoadedCredentials;
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(credentials: LoadedCredentials, store: Store, clock: Clock) {
    this.passes = new Passes(clock);
    this.#credentials = credentials;
    this.#store = store;
    this.#clock = clock;
  }

  get isOpen(): boolean {
    return isUnguarded(this.#credentials);
  }

  replaceCredentials(credentials: LoadedCredentials): void {
    const before = idsOf(this.#credentials);
    this.#credentials = credentials;
    this.passes.replace(before, this.isOpen ? [...before, ...idsOf(credentials)] : idsOf(credentials));
  }

  /** Throws a `JetRefusal` unless the request's credential covers the wish. */
  async authorize(arrival: Arrival, wish: Wish): Promise<Grant & { credential: string }> {
    if (this.isOpen) return { credential: credentialId('anonymous') };
    const { apiKeys, tokenKey, tokenAudiences: audiences } = this.#credentials;
    const bearer = bearerOf(arrival);
    if (bearer === undefined) throw new JetRefusal('JET_UNAUTHORIZED', 'none was given');
    if (apiKeys.some((key) => secretsEqual(key, bearer))) return { credential: credentialId('key', bearer) };
    if (!tokenKey) throw new JetRefusal('JET_UNAUTHORIZED');
    const { redeemToken } = await import('./tokens.ts');
    const { remote } = arrival.session.connection.origin;
    const bearerAddress = remote && 'host' in remote ? remote.host : undefined;
    const circumstances = {
      key: tokenKey,
      audiences,
      store: this.#store,
      now: this.#clock.now(),
      bearerAddress,
      client: arrival.client,
    };
    return { ...(await redeemToken(bearer, wish, circumstances)), credential: issuerId(tokenKey) };
  }
}

/** Looked for where the reference looks, in its order. */
function bearerOf({ request: { http } }: Arrival): string | undefined {
  const field = http?.headers.get('gateway-authorization') ?? http?.headers.get('authorization');
  // A Basic login is the front's, which passes it on.
  if (field !== undefined && !/^Basic /i.test(field)) return /^Bearer +(\S+)$/i.exec(field)?.[1];
  return new URLSearchParams(http?.target.split('?')[1]).get('token') ?? undefined;
}
