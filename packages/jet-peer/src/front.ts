// The web server that may stand between a peer and its relay: what it is sent, and what its answers mean.
import { codeOf, formatAddress, WayleaveError, type Clock } from '@wayleave/core';
import type { ResponseHead } from '@wayleave/core/http';
import { CLOCK_HEADER, JetRefusal, REFUSAL_HEADER, refusalFor } from '@wayleave/core/jet';
import type { CandidateUrl, FrontHeaders, RelayUrl } from '@wayleave/core/jet';

const LOGIN_HINT = 'give its login as USER:PASSWORD@ before the host, or what it wants with --header';

/** A relay does not know the path at which a front serves it, so its candidate for that front has none. */
export function throughFront(url: CandidateUrl, { relay }: RelayUrl): CandidateUrl {
  return isSamePlace(url, relay) ? { ...url, prefix: url.prefix ?? relay.prefix } : url;
}

/** The other side chooses the candidates, so the user's secrets go only where the user sent them. */
export function headersFor(url: CandidateUrl, front: RelayUrl): FrontHeaders {
  return isSamePlace(url, front.relay) ? front.headers : {};
}

export function hasLogin(headers: FrontHeaders): boolean {
  return Object.keys(headers).some((name) => name.toLowerCase() === 'authorization');
}

function isSamePlace(a: CandidateUrl, b: CandidateUrl): boolean {
  return (
    a.transport === b.transport && formatAddress(a.address).toLowerCase() === formatAddress(b.address).toLowerCase()
  );
}

/** Why an upgrade was refused, by the relay or by whatever answered in its place. */
export function upgradeRefusal(response: ResponseHead, url: CandidateUrl, sent: FrontHeaders, clock: Clock): Error {
  const { status, headers } = response;
  const code = headers.get(REFUSAL_HEADER.toLowerCase());
  const relayTime = Date.parse(headers.get(CLOCK_HEADER.toLowerCase()) ?? '');
  if (code === 'JET_UNAUTHORIZED' && !Number.isNaN(relayTime)) return untimelyToken(relayTime, clock.now());
  // Our request was sound when it left. Older relays have only this code for one that lost its Upgrade on the way.
  if (code === 'JET_BAD_REQUEST') return new JetRefusal('JET_NO_UPGRADE');
  if (code !== undefined) return refusalFor(code, status);
  const [meaning, hint] = meaningOf(response, url, sent);
  const fault = status >= 500 || status === 408 || status === 429 ? 'network' : 'peer';
  return new WayleaveError('JET_REFUSED', `${formatAddress(url.address)} ${meaning} (status ${status})`, {
    fault,
    hint,
  });
}

function meaningOf({ status, headers }: ResponseHead, url: CandidateUrl, sent: FrontHeaders): [string, string] {
  const route = `check that it passes ${url.prefix ?? ''}/jet/ to a JET relay`;
  if (status === 401 && hasLogin(sent)) return ['does not accept the login', 'check the user and the password'];
  if (status === 401) return ['wants a login', LOGIN_HINT];
  if (status === 403) return ['forbids the request', 'check which addresses it admits, and any --header that it wants'];
  if (status === 404) return ['has no such path', `${route}, and the path in the relay's URL`];
  if (status === 408 || status === 429) return ['is turning requests away for now', 'check its limits'];
  if (status >= 500) return ['cannot reach the relay behind it', 'check that the relay is running'];
  if (status < 300) return ['sent a page, such as a login form, and no WebSocket', `${route}, or ${LOGIN_HINT}`];
  if (status < 400) {
    // The rest of a Location may repeat our path, or hold a session.
    const place = /^(https?:\/\/)(?:[^/?#]*@)?([\w.:[\]-]{1,260})/i.exec(headers.get('location') ?? '');
    const hint = `use the relay's final URL, or if that is a login page, ${LOGIN_HINT}`;
    return [`redirects to ${place ? place.slice(1).join('') : 'another path'}`, hint];
  }
  if (status === 400 && url.transport === 'ws') return ['refused the request', 'if that port speaks TLS, write wss://'];
  return ['refused the request', route];
}

/** It passes if a clock is put right, so a service waits. */
function untimelyToken(relayTime: number, now: number): Error {
  const [theirs, ours] = [relayTime, now].map((time) => new Date(time).toISOString().replace(/\.\d+/, ''));
  const message = `the token has expired or is not valid yet by the relay's clock, which says ${theirs}`;
  const hint = `this machine's says ${ours}: check the clocks of the relay and the token's issuer, or get a new token`;
  return new WayleaveError('JET_TOKEN_DATES', message, { fault: 'network', hint });
}

/** A port that gets the wrong protocol mostly just hangs up. */
export function withSchemeHint(error: unknown, { transport }: CandidateUrl): unknown {
  if (!(error instanceof Error)) return error;
  const code = codeOf(error) ?? '';
  const hungUp = /^(?:CLOSED_|HTTP_)/.test(code) || [code, codeOf(error.cause)].includes('ECONNRESET');
  if (!hungUp || (error instanceof WayleaveError && error.hop !== undefined)) return error;
  const other = transport === 'ws' ? 'speaks TLS, write wss://' : 'has no TLS, write ws://';
  const hint = `check that this is the relay's WebSocket port; if it ${other}`;
  const fault = error instanceof WayleaveError ? error.fault : 'network';
  return new WayleaveError(code, error.message, { fault, hint, cause: error.cause });
}
