import type { Socket } from 'node:dgram';
import { codeOf, explain, formatAddress, type HostPort } from '@wayleave/core';
import { boundEndpoint, ProxyReceiver, SessionTable } from '@wayleave/net';
import type { BoundEndpoint, CloseOptions, Endpoint, Origin, Server } from '@wayleave/net';
import type { ProxyForwarderOptions } from '../forwarder-options.ts';
import { datagramConnection } from './datagram-connection.ts';
import { Flow } from './flow.ts';
import { bindUdp, dialUdp } from './udp-sockets.ts';

/** The forwarder's UDP side. Each client is one session, so limits, logs and figures hold as they do for streams. */
export async function forwardDatagrams(wanted: readonly Endpoint[], options: ProxyForwarderOptions): Promise<Server> {
  const table = new SessionTable({ ...options, idleTimeoutMs: 0 });
  const sockets: Socket[] = [];
  const endpoints: BoundEndpoint[] = [];

  async function close(how?: CloseOptions): Promise<void> {
    await table.close(how);
    for (const socket of sockets.splice(0)) socket.close();
  }

  try {
    for (const endpoint of wanted) {
      const socket = await bindUdp(endpoint);
      const { address: host, port } = socket.address();
      sockets.push(socket);
      endpoints.push(boundEndpoint('udp', { host, port }));
      serveSocket(socket, { host, port }, table, options);
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { endpoints, close };
}

function serveSocket(socket: Socket, local: HostPort, table: SessionTable, options: ProxyForwarderOptions): void {
  const receiver = options.acceptProxy && new ProxyReceiver(options.acceptProxy);
  const flows = new Map<string, Flow>();

  /** Gives nothing when the table is full or closing. Replies go to the real peer, without a header. */
  function openFlow(key: string, peer: HostPort, origin: Origin): Flow | undefined {
    let flow: Flow | undefined;
    const connection = datagramConnection(origin, (reply, done) => {
      flow?.keepAlive();
      socket.send(reply, peer.port, peer.host, done);
    });
    table.serve(connection, (session) => {
      flows.set(key, (flow = new Flow(connection, session, options)));
      connection.on('close', () => flows.get(key) === flow && flows.delete(key));
      return session.forward(dialUdp, options.to);
    });
    return flow;
  }

  function drop(error: unknown, peer?: HostPort): void {
    const code = codeOf(error) ?? 'BUG';
    const client = peer && !options.hideAddresses ? formatAddress(peer) : undefined;
    options.monitor?.failed(code);
    options.log?.warn({ code, client }, `a datagram was dropped: ${explain(error)}`);
  }

  socket.on('error', drop).on('message', (datagram, { address: host, port }) => {
    // Port 0 asks for no reply, and Node throws at a send to it.
    if (port === 0) return;
    const remote = { host, port };
    try {
      const direct = { origin: { remote, local }, payload: datagram };
      const { origin, payload } = receiver?.unwrap(datagram, direct.origin) ?? direct;
      // A balancer may send many clients' datagrams from one port.
      const key = receiver ? JSON.stringify([host, port, origin.remote, origin.local]) : `${host} ${port}`;
      const known = flows.get(key);
      (known?.isOpen ? known : openFlow(key, remote, origin))?.forward(payload, origin);
    } catch (error) {
      drop(error, remote);
    }
  });
}
