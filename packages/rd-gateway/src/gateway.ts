import { UsageError, type Parser } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { checkListenOptions, listen, readMessage, systemClock } from '@wayleave/net';
import type { Dialer, Endpoint, ListenOptions, Resolver, Server, ServerOptions } from '@wayleave/net';
import { FailureLimiter } from '@wayleave/rpch-channel/internal';
import { HttpFront } from './http/front.ts';
import type { Parts } from './parts.ts';
import { Policy, type GatewayRules } from './policy.ts';
import { rpcTransport } from './rpc/rpc-transport.ts';
import { TunnelTable } from './tunnel-table.ts';

export const GATEWAY_SCHEMES = ['https', 'http'];

export interface RdGatewayOptions extends ServerOptions, GatewayRules {
  /** Where RPC over HTTP proxies in other processes reach this gateway as their server. */
  rpcListen?: readonly (string | Endpoint)[] | undefined;
  /** Lets `rpcListen` go beyond loopback. The gateway believes the client address that a proxy reports. */
  remoteProxies?: boolean | undefined;
  dial?: Dialer | undefined;
  resolve?: Resolver | undefined;
}

export interface RdGateway extends Server {
  /** Replaces all the rules, and ends the tunnels that the new ones do not allow. */
  update(rules: GatewayRules): void;
}

const RPC_METHOD = 'RPC_';

/** Looks at the first method, and takes nothing. */
const parseIsRpc: Parser<boolean> = (bytes) => {
  const start = bytes.toString('latin1', 0, RPC_METHOD.length);
  return start !== RPC_METHOD && RPC_METHOD.startsWith(start) ? undefined : { value: start === RPC_METHOD, length: 0 };
};

function listenOptions(options: RdGatewayOptions): [clients: ListenOptions, proxies: ListenOptions] {
  const hint = 'listen on loopback, or let only the proxies reach it and pass --remote-proxies';
  const loopbackOnly = options.remoteProxies ? undefined : hint;
  // A proxy brings many clients, so limits for one client hold for the virtual connections alone.
  const fromProxies = { acceptProxy: undefined, maxPerClient: undefined, maxRatePerClient: undefined };
  return [
    { ...options, schemes: GATEWAY_SCHEMES },
    { ...options, listen: options.rpcListen ?? [], schemes: ['tcp'], loopbackOnly, ...fromProxies },
  ];
}

/** Throws for whatever `createRdGateway` would refuse. */
export function checkGatewayOptions(options: RdGatewayOptions): Policy {
  if (!options.users && !options.tokenKeys?.length) {
    throw new UsageError('MISSING_OPTION', 'nobody could log in', {
      hint: 'give --users FILE or --token-key-file FILE',
    });
  }
  listenOptions(options).forEach(checkListenOptions);
  return new Policy(options, options);
}

/** A Remote Desktop Gateway, with the WebSocket, HTTP and RPC transports on each listener. */
export async function createRdGateway(options: RdGatewayOptions): Promise<RdGateway & AsyncDisposable> {
  const { clock = systemClock, monitor } = options;
  const tunnels = new TunnelTable(checkGatewayOptions(options), clock, monitor);
  const logins = { users: () => tunnels.policy.rules.users, limiter: new FailureLimiter(clock), clock };
  const parts: Parts = { clock, tunnels, logins, waiting: new Map() };
  const rpc = rpcTransport(options, parts);
  const [forClients, forProxies] = listenOptions(options);

  const clients = await listen(forClients, async (connection, session) =>
    (await readMessage(connection, parseIsRpc, Infinity))
      ? rpc.serveClient(session)
      : new HttpFront(session, parts).serve(),
  );
  const proxies = await listen(forProxies, (_connection, session) => rpc.serveProxy(session)).catch(
    async (error: unknown) => {
      await clients.close();
      throw error;
    },
  );
  return disposable<RdGateway>({
    endpoints: [...clients.endpoints, ...proxies.endpoints],
    update: (rules) => tunnels.apply(new Policy(rules, options)),
    close: (how) => rpc.close(how, Promise.all([clients.close(how), proxies.close(how)])),
  });
}
