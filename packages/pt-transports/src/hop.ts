import { parseBridge, type Bridge } from '@wayleave/core/pt';
import type { Hop, HopKind } from '@wayleave/net';
import type { TransportClientOptions } from './transport.ts';
import { isTransport, loadTransport } from './transports.ts';

/** A hop to whatever a bridge forwards to. Text is a link or a pasted bridge line. */
export async function bridgeHop(bridge: string | Bridge, options?: TransportClientOptions): Promise<Hop> {
  const { transport, address, args } = typeof bridge === 'string' ? parseBridge(bridge) : bridge;
  const client = (await loadTransport(transport)).client(args, options);
  return (below) => {
    const dial = client(below);
    return (_target, dialOptions) => dial(address, dialOptions);
  };
}

const kind: HopKind = { choosesDestination: true, create: ([text], context) => bridgeHop(text, context) };

/** For `createRoute`'s `kinds`. */
export function transportHopKind(scheme: string): HopKind | undefined {
  return isTransport(scheme) ? kind : undefined;
}
