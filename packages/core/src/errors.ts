/** Who has to act: the other end, whoever gave the options, the path between, or this machine. */
export type Fault = 'peer' | 'user' | 'network' | 'local';

export interface ErrorDetails {
  cause?: unknown;
  /** What to try, as a short imperative. */
  hint?: string;
  /** The hop of a route at which it happened, without its secrets. */
  hop?: string;
}

/** A failure we expect. Programs match on `code`, which is stable; the message is for people and holds no secret. */
export class WayleaveError extends Error {
  override name = 'WayleaveError';
  readonly code: string;
  readonly fault: Fault;
  readonly hint: string | undefined;
  readonly hop: string | undefined;

  constructor(code: string, message: string, details: ErrorDetails & { fault: Fault }) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.fault = details.fault;
    this.hint = details.hint;
    this.hop = details.hop;
  }
}

/** The other end broke the protocol, or refused us. */
export class ProtocolError extends WayleaveError {
  override name = 'ProtocolError';

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(code, message, { ...details, fault: 'peer' });
  }
}

/** An option, argument or file that the user gave is wrong. */
export class UsageError extends WayleaveError {
  override name = 'UsageError';

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(code, message, { ...details, fault: 'user' });
  }
}

/** The code of one of our errors or of a system error. Anything without a code is a bug. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function toError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** One line: at which hop, what failed, and what to try. */
export function explain(error: unknown): string {
  const { hop, hint } = error instanceof WayleaveError ? error : { hop: undefined, hint: undefined };
  return printable(`${hop ? `${hop}: ` : ''}${toError(error).message.trim()}${hint ? `; ${hint}` : ''}`);
}

/** Escapes control characters, so that text from the network cannot forge a line or drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });
}
