// Between the reasons on the wire (5.4, 6.3) and our errors.
import { codeOf, WayleaveError, type Fault } from '@wayleave/core';
import { DestroyReason, EndReason, type End } from '@wayleave/core/tor';

type Meaning = readonly [code: string, text: string, hint?: string];

const END_MEANINGS: Record<number, Meaning> = {
  [EndReason.resolveFailed]: ['ENOTFOUND', 'the exit could not resolve the name', 'check the name'],
  [EndReason.connectRefused]: ['ECONNREFUSED', 'the target refused the exit', 'check that something listens there'],
  [EndReason.exitPolicy]: ['TARGET_FORBIDDEN', 'the exit policy refuses the target', 'add it to --exit-allow there'],
  [EndReason.destroy]: ['TOR_CIRCUIT_DESTROYED', 'the circuit is being destroyed'],
  [EndReason.timeout]: ['TIMEOUT', 'the connection from the exit timed out'],
  [EndReason.noRoute]: ['EHOSTUNREACH', 'the exit has no route to the target'],
  [EndReason.hibernating]: ['TOR_HIBERNATING', 'the relay is hibernating or shutting down'],
  [EndReason.internal]: ['TOR_INTERNAL', 'the relay had an internal error'],
  [EndReason.resourceLimit]: ['TOR_RESOURCE_LIMIT', 'the relay is out of resources'],
  [EndReason.connReset]: ['ECONNRESET', 'the connection was reset'],
  [EndReason.torProtocol]: ['TOR_STREAM_REFUSED', 'the relay refuses the stream', 'an exit needs a relay before it'],
  [EndReason.notDirectory]: ['TOR_NOT_DIRECTORY', 'the relay serves no directory'],
};

const DESTROY_MEANINGS: Record<number, Meaning> = {
  [DestroyReason.protocol]: ['TOR_CIRCUIT_REFUSED', 'a relay took it for a breach of protocol'],
  [DestroyReason.internal]: ['TOR_INTERNAL', 'a relay had an internal error'],
  [DestroyReason.hibernating]: ['TOR_HIBERNATING', 'a relay is hibernating or shutting down'],
  [DestroyReason.resourceLimit]: ['TOR_RESOURCE_LIMIT', 'a relay is out of resources'],
  [DestroyReason.connectFailed]: [
    'TOR_CONNECT_FAILED',
    'the relay before could not or would not connect to this one',
    'check that it runs; a private address needs --extend-private on the relay before',
  ],
  [DestroyReason.orIdentity]: ['TOR_WRONG_IDENTITY', 'the relay is not the one named', 'get its current hop'],
  [DestroyReason.orConnClosed]: ['TOR_LINK_CLOSED', 'a link between relays was closed'],
  [DestroyReason.timeout]: ['TIMEOUT', 'a relay did not answer in time'],
};

function errorFor([code, text, hint]: Meaning, describe: (text: string) => string, fault: Fault): WayleaveError {
  return new WayleaveError(code, describe(text), { fault, hint });
}

export function streamEnded({ reason, ip }: End): WayleaveError {
  const meaning = END_MEANINGS[reason] ?? ['TOR_STREAM_ENDED', `the other end broke the stream off (reason ${reason})`];
  return errorFor(meaning, (text) => (ip ? `${text} at ${ip}` : text), 'network');
}

export function circuitEnded(reason: number, whileExtending = false): WayleaveError {
  const [code, text, hint] = DESTROY_MEANINGS[reason] ?? ['TOR_CIRCUIT_DESTROYED', `a relay gave reason ${reason}`];
  const refusedKeys = whileExtending && reason === DestroyReason.protocol;
  const meaning = [
    code,
    text,
    refusedKeys ? "the onion key may be out of date: get the relay's current hop" : hint,
  ] as const;
  return errorFor(meaning, (why) => `the circuit was destroyed: ${why}`, 'network');
}

const END_REASONS: Record<string, number> = {
  ENOTFOUND: EndReason.resolveFailed,
  EAI_AGAIN: EndReason.resolveFailed,
  ENODATA: EndReason.resolveFailed,
  ECONNREFUSED: EndReason.connectRefused,
  TARGET_FORBIDDEN: EndReason.exitPolicy,
  TIMEOUT: EndReason.timeout,
  ETIMEDOUT: EndReason.timeout,
  IDLE_TIMEOUT: EndReason.timeout,
  EHOSTUNREACH: EndReason.noRoute,
  ENETUNREACH: EndReason.noRoute,
  SHUTTING_DOWN: EndReason.hibernating,
  EMFILE: EndReason.resourceLimit,
  ENFILE: EndReason.resourceLimit,
  ENOBUFS: EndReason.resourceLimit,
  TOO_MANY_CONNECTIONS: EndReason.resourceLimit,
  TOR_RESOURCE_LIMIT: EndReason.resourceLimit,
  ECONNRESET: EndReason.connReset,
  EPIPE: EndReason.connReset,
  TOR_MALFORMED: EndReason.torProtocol,
  TOR_SINGLE_HOP: EndReason.torProtocol,
};

/** What an exit says of a stream that failed with this error. */
export function endReasonFor(error: unknown): number {
  const code = codeOf(error);
  return code === undefined ? EndReason.internal : (END_REASONS[code] ?? EndReason.misc);
}
