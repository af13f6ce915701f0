// The JWTs of the reference implementation, Devolutions Gateway. The spec has none.
import { createHash, type KeyObject } from 'node:crypto';
import { codeOf } from '@wayleave/core';
import { JetRefusal, parseJetId } from '@wayleave/core/jet';
import type { JWTPayload } from 'jose';
import { jwtVerify } from 'jose/jwt/verify';
import type { Store } from './store/store.ts';
import { UntimelyToken } from './untimely-token.ts';

const CLOCK_LEEWAY_S = 300;
/** An RDP client reconnects once by itself, with the same token. */
const RDP_REUSE_MS = 10_000;
const MAX_REMEMBERED_MS = 10 * 365 * 86_400_000;
const SERVE_SCOPES = new Set<unknown>(['jet.serve', '*']);

/** To work on one association, or to serve under one name. */
export type Wish = { association: string } | { name: string };

export interface Grant {
  sessionLimitMs?: number | undefined;
  expiresAt?: number | undefined;
}

interface Circumstances {
  key: KeyObject;
  audiences: readonly string[];
  store: Store;
  now: number;
  bearerAddress: string | undefined;
  client: string;
}

interface VerifiedToken {
  kind: string;
  claims: JWTPayload;
}

export async function redeemToken(token: string, wish: Wish, circumstances: Circumstances): Promise<Grant> {
  const { kind, claims } = await verify(token, circumstances);
  if (!isForUs(claims, circumstances.audiences)) throw new JetRefusal('JET_FORBIDDEN', 'it is for another relay');
  if ('name' in wish) {
    const covers = kind === 'scope' && SERVE_SCOPES.has(claims.scope) && (claims.jet_name ?? wish.name) === wish.name;
    if (!covers) throw new JetRefusal('JET_FORBIDDEN', 'it is not a token to serve that name');
    return { expiresAt: ((claims.exp ?? 0) + CLOCK_LEEWAY_S) * 1000 };
  }
  if (kind !== 'association' || parseJetId(String(claims.jet_aid)) !== wish.association) {
    throw new JetRefusal('JET_FORBIDDEN', 'it is not a token for that association');
  }
  if ((claims.jet_cm ?? 'rdv') !== 'rdv') throw new JetRefusal('JET_FORBIDDEN', 'it is not for a rendezvous');
  if (claims.jet_rec === true || claims.jet_flt === true) {
    throw new JetRefusal('JET_FORBIDDEN', 'it demands recording or filtering, which this relay does not do');
  }
  await spend(token, claims, circumstances);
  const minutes = claims.jet_ttl;
  return { sessionLimitMs: typeof minutes === 'number' && minutes > 0 ? minutes * 60_000 : undefined };
}

/** As in the reference, a token that names no relay is for all, and a relay with no name takes any. */
function isForUs({ aud, jet_gw_id: gateway }: JWTPayload, audiences: readonly string[]): boolean {
  const canonical = (name: string): string => parseJetId(name) ?? name;
  const isOurs = (name: unknown): boolean =>
    typeof name === 'string' && audiences.map(canonical).includes(canonical(name));
  return audiences.length === 0 || [aud, gateway].every((claim) => [claim ?? audiences].flat().some(isOurs));
}

async function verify(token: string, { key, now }: Circumstances): Promise<VerifiedToken> {
  try {
    const options = { clockTolerance: CLOCK_LEEWAY_S, currentDate: new Date(now), requiredClaims: ['exp'] };
    const { payload, protectedHeader } = await jwtVerify(token, key, options);
    return { kind: String(protectedHeader.cty ?? payload.type).toLowerCase(), claims: payload };
  } catch (error) {
    if (codeOf(error) === 'ERR_JWT_EXPIRED') throw new UntimelyToken('has expired', now);
    const { claim, reason } = error as { claim?: string; reason?: string };
    if (claim === 'nbf' && reason === 'check_failed') throw new UntimelyToken('is not valid yet', now);
    throw new JetRefusal('JET_UNAUTHORIZED');
  }
}

/** A token works once. The signature is no part of its identity, since some kinds can be varied without the key. */
async function spend(
  token: string,
  claims: JWTPayload,
  { store, now, bearerAddress, client }: Circumstances,
): Promise<void> {
  const identity = typeof claims.jti === 'string' ? claims.jti : token.slice(0, token.lastIndexOf('.'));
  const ttlMs = Math.min(((claims.exp ?? 0) + CLOCK_LEEWAY_S + 1) * 1000 - now, MAX_REMEMBERED_MS);
  await store.update(
    'token',
    createHash('sha256').update(identity).digest('base64url'),
    (spent) => {
      if (!spent) return { record: { at: now, by: bearerAddress }, ttlMs };
      if (claims.jet_ap === 'rdp' && spent.by === bearerAddress && now - spent.at < RDP_REUSE_MS) return 'keep';
      throw new JetRefusal('JET_UNAUTHORIZED', 'the token has been used');
    },
    client,
  );
}
