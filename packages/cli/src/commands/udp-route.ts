// What `connect` does for `--listen udp://`.
import { UsageError } from '@wayleave/core';
import { requireOneProcess, type DaemonContext } from '@wayleave/daemon';
import { hopScheme, type Dialer, type Endpoint, type ListenOptions, type Server } from '@wayleave/net';
import type { FlowTimeouts } from '@wayleave/net/internal';

export function isUdp({ scheme }: Endpoint): boolean {
  return scheme === 'udp';
}

export function checkUdpRoute(endpoints: readonly Endpoint[], hops: readonly string[], context: DaemonContext): void {
  if (!endpoints.some(isUdp)) return;
  if (hopScheme(hops.at(-1) ?? '') !== 'jet') {
    throw new UsageError('BAD_ARGUMENT', 'only a route that ends in a jet:// link carries UDP', {
      hint: 'give the link that "wayleave expose udp://HOST:PORT" prints',
    });
  }
  if (!endpoints.every(isUdp)) {
    throw new UsageError('BAD_ARGUMENT', "a link's service takes either UDP or TCP, so listen on only one of them", {
      hint: 'run expose and connect once for each',
    });
  }
  if (context.sendProxyVersion) throw new UsageError('BAD_ARGUMENT', '--send-proxy cannot go with --listen udp://');
  requireOneProcess(context, 'a UDP port');
}

export async function listenForUdp(options: ListenOptions & FlowTimeouts, dial: Dialer): Promise<Server> {
  const { forwardUdp } = await import('@wayleave/jet-peer/internal');
  return forwardUdp(options, dial);
}
