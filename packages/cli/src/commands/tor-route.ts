// What `connect` does for the hop `tor://auto`.
import { UsageError } from '@wayleave/core';
import { encodeSocks5Verdict, parseSocks5Credentials, Socks5Method } from '@wayleave/core/socks';
import { requireOneProcess, type DaemonContext } from '@wayleave/daemon';
import { chooseSocks5Method, forwardSocks5Request, NO_TARGET, readMessage } from '@wayleave/net';
import type { Dialer, Session } from '@wayleave/net';
import type { TorDialOptions } from '@wayleave/tor-link';

const isAuto = (hop: string): boolean => /^\s*tor:\/\/auto\/?(?:\?|\s*$)/i.test(hop);

export const choosesTorPaths = (hops: readonly string[]): boolean => hops.some(isAuto);

/** Writes `--tor-network` and `--state` into the hop. What the hop says itself comes later, and so wins. */
export function withTorNetwork(
  hops: readonly string[],
  file: string | undefined,
  context: DaemonContext,
): readonly string[] {
  if (!choosesTorPaths(hops)) {
    if (file === undefined) return hops;
    throw new UsageError('BAD_ARGUMENT', '--tor-network is for the hop tor://auto', { hint: 'add that hop' });
  }
  requireOneProcess(context, 'the guards of tor://auto');
  const options = `network=${encodeURIComponent(file ?? '')}&state=${encodeURIComponent(context.state.path)}`;
  return hops.map((hop) => (isAuto(hop) ? `tor://auto?${options}&${hop.trim().replace(/^[^?]*\??/, '')}` : hop));
}

/** A dial without a target fetches the directory and builds a circuit. The hop itself logs how that goes. */
export function warmUpTor(hops: readonly string[], dial: Dialer, signal: AbortSignal): void {
  if (isAuto(hops.at(-1) ?? '')) dial(NO_TARGET, { signal }).catch(() => {});
}

/** As in tor, any credentials pass, and those that differ get different circuits. */
export async function serveIsolatedSocks(session: Session, dial: Dialer): Promise<void> {
  const { connection } = session;
  const method = await chooseSocks5Method(connection, [Socks5Method.password, Socks5Method.none]);
  if (method === Socks5Method.none) return forwardSocks5Request(session, dial);
  const { user, password } = await readMessage(connection, parseSocks5Credentials);
  connection.write(encodeSocks5Verdict(true));
  const own: TorDialOptions = { isolation: `${user.toString('hex')}:${password.toString('hex')}` };
  return forwardSocks5Request(session, (target, options) => dial(target, { ...options, ...own }));
}
