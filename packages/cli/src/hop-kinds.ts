import { createRoute, type HopKind, type Route, type RouteOptions } from '@wayleave/net';
import { PROTOCOLS } from './protocols/index.ts';

export async function hopKinds(scheme: string): Promise<HopKind | undefined> {
  for (const protocol of PROTOCOLS) {
    const kind = await protocol.hopKind?.(scheme);
    if (kind) return kind;
  }
  return undefined;
}

/** A route over hops of any kind, the nearest first. */
export function openRoute(
  hops: readonly string[],
  options?: Omit<RouteOptions, 'kinds'>,
): Promise<Route & AsyncDisposable> {
  return createRoute(hops, { ...options, kinds: hopKinds });
}

export function describeHops(): string {
  const forms = [
    ['socks5://[USER:PASSWORD@]HOST:PORT', 'an upstream proxy; also socks4a://, http:// and https://'],
    ...PROTOCOLS.flatMap((protocol) => protocol.hopForms ?? []),
  ];
  return `Hops, the nearest first:\n${forms.map(([form, meaning]) => `  ${form}\n      ${meaning}`).join('\n')}`;
}
