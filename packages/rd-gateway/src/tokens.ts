// Tokens are JWTs under HS256, so that a portal in any language can make them.
import { codeOf, UsageError } from '@wayleave/core';
import { Refusal } from '@wayleave/core/rdg/internal';
import { SignJWT } from 'jose/jwt/sign';
import { jwtVerify } from 'jose/jwt/verify';

const AUDIENCE = 'rd-gateway';
const ALGORITHM = 'HS256';
const MIN_KEY_CHARACTERS = 32;
export const DEFAULT_TOKEN_LIFE_MS = 5 * 60_000;

export interface TokenOptions {
  /** One of the gateway's `tokenKeys`. */
  key: string;
  user: string;
  /** The one desktop that it opens. Without it, whichever the user may reach. */
  desktop?: string | undefined;
  /** By default 5 minutes. A tunnel outlasts its token. */
  validForMs?: number | undefined;
  /** Milliseconds since 1970. */
  now?: number | undefined;
}

export function checkTokenKey(key: string): Buffer {
  if (key.length >= MIN_KEY_CHARACTERS) return Buffer.from(key);
  throw new UsageError('BAD_VALUE', `a token key has at least ${MIN_KEY_CHARACTERS} characters`, {
    hint: 'make one with "openssl rand -hex 32"',
  });
}

export async function signToken(options: TokenOptions): Promise<string> {
  const { key, user, desktop, validForMs = DEFAULT_TOKEN_LIFE_MS, now = Date.now() } = options;
  const claims = { sub: user, aud: AUDIENCE, exp: Math.ceil((now + validForMs) / 1000), desktop };
  return new SignJWT(claims).setProtectedHeader({ alg: ALGORITHM }).sign(checkTokenKey(key));
}

export async function verifyToken(
  token: string,
  keys: readonly string[],
  now: number,
): Promise<{ key: string; user: string; desktop: string | undefined }> {
  const options = { algorithms: [ALGORITHM], audience: AUDIENCE, requiredClaims: ['exp'], currentDate: new Date(now) };
  for (const key of keys) {
    const claims = await jwtVerify(token, Buffer.from(key), options).then(
      ({ payload }) => payload,
      (error: unknown) => {
        if (codeOf(error) === 'ERR_JWT_EXPIRED') throw new Refusal('RDG_TOKEN_REFUSED', 'the token has expired');
      },
    );
    const { sub, desktop } = claims ?? {};
    if (sub && typeof sub === 'string' && (desktop === undefined || typeof desktop === 'string')) {
      return { key, user: sub.toLowerCase(), desktop };
    }
  }
  throw new Refusal('RDG_TOKEN_REFUSED', "the token is not one of this gateway's");
}
