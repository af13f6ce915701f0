import type { Socket } from 'node:dgram';
import { codeOf, explain, formatAddress, type HostPort } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { ProxyReceiver } from './accept-proxy.ts';
import { ambiguousSources, leavesIpv4ToSibling, otherLoopback } from './address-families.ts';
import { withoutOtherLoopback } from './bind.ts';
import type { Connection, Origin } from '../connection.ts';
import { boundEndpoint, requireLoopback, type BoundEndpoint, type Endpoint } from '../endpoint.ts';
import { checkListenOptions, type ListenOptions, type Server } from './listen.ts';
import { SessionTable, type CloseOptions } from './session-table.ts';
import { bindUdp } from '../udp/udp-sockets.ts';

/** A sender that has no flow yet. */
export interface UdpClient {
  origin: Origin;
  firstPayload: Buffer;
  /** Replies go to the real peer, without a PROXY header. */
  reply: (datagram: Buffer, done: (error: Error | null) => void) => void;
}

/** One client's datagrams. It is forgotten when its connection closes. */
export interface UdpFlow {
  connection: Connection;
  /** False once the client's next datagram needs a new flow. */
  isOpen(): boolean;
  take(payload: Buffer, origin: Origin): void;
}

/** Serves the flow's connection from `table`, so that limits, logs and figures hold as they do for streams. */
export type UdpFlowOpener = (client: UdpClient, table: SessionTable) => UdpFlow | undefined;

/** The shared listener for datagrams: it binds, takes PROXY headers, and sorts datagrams into one flow per client. */
export async function listenUdp(options: ListenOptions, openFlow: UdpFlowOpener): Promise<Server & AsyncDisposable> {
  const wantedEndpoints = checkListenOptions({ ...options, schemes: ['udp'] });
  const table = new SessionTable(options);
  const receiver = options.acceptProxy && new ProxyReceiver(options.acceptProxy);
  const sockets: Socket[] = [];
  const endpoints: BoundEndpoint[] = [];

  function drop(error: unknown, peer?: HostPort): void {
    const code = codeOf(error) ?? 'BUG';
    const client = peer && !options.hideAddresses ? formatAddress(peer) : undefined;
    options.monitor?.failed(code);
    options.log?.warn({ code, client }, `a datagram was dropped: ${explain(error)}`);
  }

  function serve(socket: Socket, local: HostPort): void {
    const flows = new Map<string, UdpFlow>();

    function sort(datagram: Buffer, remote: HostPort): void {
      const direct = { origin: { remote, local }, payload: datagram };
      const { origin, payload } = receiver?.unwrap(datagram, direct.origin) ?? direct;
      // A balancer may send many clients' datagrams from one port.
      const key = receiver ? JSON.stringify([remote, origin.remote, origin.local]) : `${remote.host} ${remote.port}`;
      const known = flows.get(key);
      if (known?.isOpen()) return known.take(payload, origin);

      const reply: UdpClient['reply'] = (bytes, done) => socket.send(bytes, remote.port, remote.host, done);
      const flow = openFlow({ origin, firstPayload: payload, reply }, table);
      if (!flow) return;
      flows.set(key, flow);
      flow.connection.on('close', () => flows.get(key) === flow && flows.delete(key));
      flow.take(payload, origin);
    }

    socket.on('error', drop).on('message', (datagram, { address: host, port }) => {
      try {
        // Port 0 asks for no reply, and Node throws at a send to it.
        if (port > 0) sort(datagram, { host, port });
      } catch (error) {
        drop(error, { host, port });
      }
    });
  }

  // Draining flows still send their replies through the sockets.
  async function close(closeOptions?: CloseOptions): Promise<void> {
    await table.close(closeOptions);
    for (const socket of sockets.splice(0)) socket.close();
  }

  async function open(wanted: Endpoint): Promise<BoundEndpoint> {
    const socket = await bindUdp(wanted, leavesIpv4ToSibling(wanted, wantedEndpoints));
    sockets.push(socket);
    const { address: host, port } = socket.address();
    const endpoint = boundEndpoint('udp', { host, port });
    if (options.loopbackOnly) requireLoopback([endpoint], options.loopbackOnly);
    serve(socket, { host, port });
    const ambiguous = ambiguousSources({ host, port });
    if (ambiguous.length > 0) {
      const risk = `${endpoint.url} may answer from another address than was asked, and clients drop such replies`;
      options.log?.warn({ code: 'UDP_AMBIGUOUS_SOURCE' }, `${risk}; listen on each of ${ambiguous.join(', ')}`);
    }
    const other = otherLoopback(wanted, endpoint, wantedEndpoints);
    if (other) await open(other).catch((error: unknown) => withoutOtherLoopback(error, options.log));
    return endpoint;
  }

  try {
    for (const wanted of wantedEndpoints) endpoints.push(await open(wanted));
  } catch (error) {
    await close();
    throw error;
  }
  return disposable({ endpoints, close });
}
