import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { codeOf, formatAddress, UsageError } from '@wayleave/core';
import type { DatagramFraming } from '@wayleave/core/pt';
import { boundEndpoint, cannotListen, checkListenOptions, requireLoopback, SessionTable } from '@wayleave/net';
import type { BoundEndpoint, CloseOptions, Endpoint, ListenOptions, Server, Session } from '@wayleave/net';
import { countDrops, DatagramFlow, type ModeOptions } from '@wayleave/pt-transports/dispatcher';

/** Serves each sender of datagrams as a connection of its own. Only its address says where a reply belongs. */
export async function listenForDatagrams(
  options: ListenOptions & ModeOptions,
  framing: DatagramFraming,
  handle: (session: Session) => Promise<void>,
): Promise<Server> {
  const { clock, udpIdleTimeoutMs, loopbackOnly } = options;
  const table = new SessionTable(options);
  const dropped = countDrops(options.monitor);
  const sockets: Socket[] = [];
  const endpoints: BoundEndpoint[] = [];

  function serve(socket: Socket, endpoint: BoundEndpoint): void {
    const flows = new Map<string, DatagramFlow>();

    function open(key: string, { address: host, port }: RemoteInfo): DatagramFlow {
      const send = (datagram: Buffer, done: () => void): void =>
        socket.send(datagram, port, host, (error) => {
          if (error) dropped();
          done();
        });
      const origin = { remote: { host, port }, local: endpoint.address };
      const flow = new DatagramFlow({ framing, clock, udpIdleTimeoutMs, origin, send });
      flows.set(key, flow);
      flow.on('close', () => flows.get(key) === flow && flows.delete(key));
      table.serve(flow, handle);
      return flow;
    }

    socket.on('error', (error) => options.log?.error({ code: codeOf(error) }, `cannot receive: ${error.message}`));
    socket.on('message', (datagram, sender) => {
      const key = formatAddress({ host: sender.address, port: sender.port });
      let flow = flows.get(key);
      // Nothing can be sent to port 0, and a datagram that cannot be carried is no reason to dial.
      if (!flow || flow.isOver) flow = sender.port > 0 && framing.encode(datagram) ? open(key, sender) : undefined;
      if (!flow?.offer(datagram)) dropped();
    });
  }

  // Draining flows still send their replies through the sockets.
  async function close(closeOptions?: CloseOptions): Promise<void> {
    await table.close(closeOptions);
    for (const socket of sockets.splice(0)) socket.close();
  }

  try {
    for (const wanted of checkListenOptions(options)) {
      const socket = await bind(wanted);
      sockets.push(socket);
      const endpoint = boundEndpoint('udp', { host: socket.address().address, port: socket.address().port });
      if (loopbackOnly) requireLoopback([endpoint], loopbackOnly);
      endpoints.push(endpoint);
      serve(socket, endpoint);
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { endpoints, close };
}

async function bind(endpoint: Endpoint): Promise<Socket> {
  const { address } = endpoint;
  if ('path' in address) throw new UsageError('BAD_ENDPOINT', 'UDP needs an IP address and a port');
  const socket = createSocket('host' in address && address.host.includes(':') ? 'udp6' : 'udp4');
  try {
    await once(socket.bind('fd' in address ? address : { address: address.host, port: address.port }), 'listening');
    return socket;
  } catch (cause) {
    socket.close();
    throw cannotListen(endpoint, cause);
  }
}
