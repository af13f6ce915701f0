// What an error from Redis means, in words that hold no password and no association id.
import { codeOf, explain, toError, WayleaveError } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import { ReplyError } from 'ioredis';

export const NOT_CLUSTER_HINT = 'Redis Cluster is not supported: use one primary';
const LOGIN_HINT = 'check the user and the password in --store';

const HINTS: Record<string, string> = {
  WRONGPASS: LOGIN_HINT,
  NOAUTH: LOGIN_HINT,
  NOPERM: 'the user needs ~wayleave:jet:* +get +set +del +eval, and +select for a numbered database',
  READONLY: 'that is a replica: --store must lead to the primary',
  MASTERDOWN: 'that is a replica: --store must lead to the primary',
  OOM: 'the store is full: raise its maxmemory',
  MOVED: NOT_CLUSTER_HINT,
  CLUSTERDOWN: NOT_CLUSTER_HINT,
};

/** States of a server that end by themselves, and that a new connection would not change. */
const PASSING = new Set(['OOM', 'LOADING', 'BUSY', 'MISCONF', 'NOREPLICAS']);

/** The first word of an error reply, which names its kind. */
export function replyKind(error: unknown): string | undefined {
  if (!(error instanceof ReplyError)) return undefined;
  const { message } = toError(error);
  // A refusal inside a script comes as a plain ERR.
  return /user executing the script|ACL failure/.test(message) ? 'NOPERM' : /^[A-Z]+\b/.exec(message)?.[0];
}

export function willPass(error: unknown): boolean {
  return PASSING.has(replyKind(error) ?? '');
}

/** For the operator. */
export function describeFailure(error: unknown, url: URL): WayleaveError {
  const said = error instanceof WayleaveError ? explain(error) : toError(error).message;
  const reason = said
    .replace(/,? with args beginning with.*|\.? script: .*/s, '')
    .replace(/(wayleave:jet:\w+:)[\w-]+/g, '$1…')
    .replace(/\.$/, '');
  return new WayleaveError('JET_STORE_UNAVAILABLE', `cannot use the store at ${url.host}: ${reason}`, {
    fault: 'network',
    hint: hintFor(error, url),
  });
}

/** For anyone: a peer whose request failed, or a reader of the status page. */
export function briefly(error: unknown): string {
  const { message } = toError(error);
  if (/timed out/i.test(message)) return 'it does not answer';
  return replyKind(error) ?? codeOf(error) ?? 'the connection is lost';
}

export function refusalOf(error: unknown): JetRefusal {
  return new JetRefusal('JET_STORE_UNAVAILABLE', briefly(error));
}

function hintFor(error: unknown, { protocol }: URL): string | undefined {
  const kind = replyKind(error);
  if (kind !== undefined) return HINTS[kind];
  const { message, cause } = toError(error);
  const text = `${codeOf(error)} ${codeOf(cause)} ${message}`;
  if (/ECONNREFUSED|ENOTFOUND/.test(text)) return 'check --store, and that Redis is running';
  // In TLS 1.3 the refusal of a client comes after the handshake, and a reset can overtake it.
  if (!/alert|ECONNRESET|EPIPE|closed|writeable/i.test(text)) return undefined;
  return protocol === 'rediss:'
    ? 'if Redis has tls-auth-clients on, as by default, give --store-cert and --store-key from its authority'
    : 'if that port speaks TLS, write rediss://';
}
