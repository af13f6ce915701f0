import type { Address } from '@wayleave/core';
import { dialTcp, listen, sendProxy, type Dialer, type SendProxyOptions } from '@wayleave/net';
import type { Server, ServerOptions } from '@wayleave/net';

export interface ProxyForwarderOptions extends ServerOptions {
  to: Address;
  dial?: Dialer | undefined;
  sendProxy?: SendProxyOptions | undefined;
}

export function createProxyForwarder(options: ProxyForwarderOptions): Promise<Server> {
  const { to, dial: below = dialTcp } = options;
  const dial = options.sendProxy ? sendProxy(options.sendProxy)(below) : below;
  return listen(options, (_connection, session) => session.forward(dial, to));
}
