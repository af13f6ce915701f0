import { codeOf, toError, UsageError, WayleaveError, type Clock } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import type { Dialer, Hop, HopReport } from '../connection.ts';
import { dialTcp } from './dial-tcp.ts';
import { silentLogger, type Logger } from '../logger.ts';
import { systemClock } from '../system-clock.ts';
import { upstreamProxyKind } from '../upstream/upstream-proxy.ts';

export interface HopContext {
  log: Logger;
  clock: Clock;
  /** PEM certificates to trust in place of the system's. */
  ca?: string | Buffer | undefined;
  /** For a hop that makes routes of its own. */
  kinds?: HopKindLookup | undefined;
  /** Aborted when the route is closed. A hop that keeps links or timers lets go of them. */
  signal: AbortSignal;
}

export interface HopKind {
  /** It ends at a place of its own choosing, and ignores the target. */
  choosesDestination?: boolean;
  /** Consecutive hops of this kind go to one `create`, which then calls `onHop` and names the hop in errors itself. */
  chains?: boolean;
  /** Checks the text and throws a `UsageError` if it is wrong. Nothing is dialled yet. */
  create(texts: readonly [string, ...string[]], context: HopContext): Hop | Promise<Hop>;
}

/** Finds the kind of hop for a URL scheme, or for the first word of a bridge line. */
export type HopKindLookup = (scheme: string) => HopKind | undefined | Promise<HopKind | undefined>;

export interface RouteOptions extends Partial<Omit<HopContext, 'signal'>> {
  /** Upstream proxies are always known. */
  kinds?: HopKindLookup | undefined;
  below?: Dialer | undefined;
}

export interface Route {
  readonly dial: Dialer;
  /** False when the last hop ends at a place of its own choosing. */
  readonly needsTarget: boolean;
  close(): void;
}

const HOP_START = /^\s*(?:bridge\s+)?([a-z][\w+.-]*)(?::\/\/|\s+(?=\S))/i;

/** The scheme of a hop URL or the transport of a bridge line. `undefined` for anything else, such as `HOST:PORT`. */
export function hopScheme(text: string): string | undefined {
  return HOP_START.exec(text)?.[1]?.toLowerCase();
}

/** A hop as it may be logged: its scheme and address, without credentials, path or arguments. */
export function hopLabel(text: string): string {
  const place = /^[\w.:[\]-]*/.exec(text.replace(HOP_START, '').replace(/^\S*@/, ''))?.[0];
  return `${hopScheme(text) ?? 'unknown'}://${place}`;
}

/** Folds hops over the TCP dialer, the nearest first. */
export async function createRoute(
  hops: readonly string[],
  options: RouteOptions = {},
): Promise<Route & AsyncDisposable> {
  const { log = silentLogger, clock = systemClock, ca } = options;
  const closer = new AbortController();
  const groups = await groupByKind(hops, options.kinds);
  let dial = options.below ?? dialTcp;
  for (const { kind, texts } of groups) {
    const label = hopLabel(texts[0]);
    try {
      const hop = await kind.create(texts, { log, clock, ca, kinds: options.kinds, signal: closer.signal });
      dial = attributed(hop(dial), label, kind);
    } catch (error) {
      closer.abort();
      throw atHop(error, label);
    }
  }
  return disposable({ dial, needsTarget: !groups.at(-1)?.kind.choosesDestination, close: () => closer.abort() });
}

interface Group {
  kind: HopKind;
  texts: [string, ...string[]];
}

async function groupByKind(hops: readonly string[], lookUp: HopKindLookup | undefined): Promise<Group[]> {
  const groups: Group[] = [];
  for (const [index, text] of hops.entries()) {
    const scheme = hopScheme(text);
    const kind = scheme && (upstreamProxyKind(scheme) ?? (await lookUp?.(scheme)));
    if (!kind) {
      throw new UsageError('UNKNOWN_HOP', `hop ${index + 1} is of no known kind${scheme ? ` ("${scheme}")` : ''}`, {
        hint: 'see "wayleave connect --help" for the kinds',
      });
    }
    const previous = groups.at(-1);
    if (kind.chains && previous?.kind === kind) previous.texts.push(text.trim());
    else groups.push({ kind, texts: [text.trim()] });
  }
  return groups;
}

function attributed(dial: Dialer, hop: string, kind: HopKind): Dialer {
  return async (target, options) => {
    try {
      // What a hop carries says nothing of how it reaches its own server.
      const connection = await dial(target, options?.plainHttp ? { ...options, plainHttp: false } : options);
      const report: HopReport = { hop, identity: connection.origin.identity, path: connection.origin.path };
      if (!kind.chains) options?.onHop?.(report);
      return connection;
    } catch (error) {
      throw atHop(error, hop);
    }
  };
}

/** Names the hop in an error, unless a nearer one is already named or it is a bug. */
export function atHop(error: unknown, hop: string): Error {
  const cause = toError(error);
  const code = codeOf(cause);
  if (code === undefined || (cause instanceof WayleaveError && cause.hop !== undefined)) return cause;
  const { fault, hint } = cause instanceof WayleaveError ? cause : ({ fault: 'network', hint: undefined } as const);
  return new WayleaveError(code, cause.message, { fault, hint, hop, cause });
}
