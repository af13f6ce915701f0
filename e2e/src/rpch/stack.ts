import { formatAddress, type HostPort } from '@wayleave/core';
import { dialTcp, Monitor, NO_TARGET, type Connection, type DialOptions, type Server } from '@wayleave/net';
import { createProxy, Users, type ProxyOptions } from '@wayleave/rpch-channel';
import { rpcOverHttp, rpcTunnel, type RpcClientOptions } from '@wayleave/rpch-client';
import { inboundRole } from '@wayleave/rpch-inproxy';
import { outboundRole } from '@wayleave/rpch-outproxy';
import { createRpcServer, type RpcServerOptions } from '@wayleave/rpch-server';
import { closeLater, defer, RecordingLogger, type TestAddress } from '@wayleave/testkit';
import { PASSWORD, USER } from './roles.ts';

export function addressOf({ endpoints }: Server): TestAddress {
  const address = endpoints[0]?.address as HostPort;
  return { ...address, text: formatAddress(address) };
}

/** Both proxy roles on one port, in this process. `USER` and `bob` may use it, with the same password. */
export async function proxyFor(server: { text: string }, options: Partial<ProxyOptions> = {}): Promise<TestAddress> {
  const users = new Users(`${USER}:${PASSWORD}\nbob:${PASSWORD}`);
  const all = { listen: ['0'], allow: [server.text], users, ...options };
  return addressOf(closeLater(await createProxy([inboundRole(), outboundRole(all)], all)));
}

export interface Stack {
  proxy: TestAddress;
  server: TestAddress;
  /** Of both. */
  log: RecordingLogger;
  /** How many virtual connections, and connections of any kind, the proxy and the server hold. */
  held(): number;
  dialRpc(options?: Partial<RpcClientOptions>, dialOptions?: DialOptions): Promise<Connection>;
  dialTunnel(options?: Partial<RpcClientOptions>, dialOptions?: DialOptions): Promise<Connection>;
}

/** A server and a proxy in this process, where a test can give them a clock. */
export async function startStack(
  serverOptions: Partial<RpcServerOptions> = {},
  proxyOptions: Partial<ProxyOptions> = {},
): Promise<Stack> {
  const shared = { log: new RecordingLogger(), monitor: new Monitor() };
  const server = addressOf(closeLater(await createRpcServer({ listen: ['0'], ...shared, ...serverOptions })));
  const proxy = await proxyFor(server, { ...shared, ...proxyOptions });
  const url = `http://${USER}:${PASSWORD}@${proxy.text}`;
  const untilTestEnds = (connection: Connection): Connection => {
    defer(() => connection.destroy());
    return connection;
  };
  const gauges = [...shared.monitor.readings.values()].filter(({ kind }) => kind === 'gauge');
  return {
    proxy,
    server,
    log: shared.log,
    held: () => gauges.reduce((sum, gauge) => sum + gauge.read(), shared.monitor.sessions.size),
    dialRpc: (options, how) => rpcOverHttp({ proxy: url, ...options })(dialTcp)(server, how).then(untilTestEnds),
    dialTunnel: (options, how) =>
      rpcTunnel({ proxy: url, server, ...options })(dialTcp)(NO_TARGET, how).then(untilTestEnds),
  };
}
