import { connectUdp, listenUdp, udpUnreachable, type Dialer, type Endpoint, type Server } from '@wayleave/net';
import type { ProxyForwarderOptions } from '../forwarder-options.ts';
import { datagramConnection } from './datagram-connection.ts';
import { Flow } from './flow.ts';

/** The forwarder's UDP side. */
export function forwardDatagrams(listen: readonly Endpoint[], options: ProxyForwarderOptions): Promise<Server> {
  return listenUdp({ ...options, listen, idleTimeoutMs: 0 }, ({ origin, reply }, table) => {
    // There is none when the table is full or closing.
    let flow: Flow | undefined;
    const connection = datagramConnection(origin, (datagram, done) => {
      flow?.keepAlive();
      reply(datagram, done);
    });
    table.serve(connection, (session) => {
      flow = new Flow(connection, session, options);
      return session.forward(dialUdp, options.to);
    });
    return { connection, isOpen: () => connection.writable, take: (payload, from) => flow?.forward(payload, from) };
  });
}

const dialUdp: Dialer = async (target) => {
  const socket = await connectUdp(target);
  const connection = datagramConnection({ remote: target }, (datagram, done) => {
    socket.send(datagram, (error) => done(error && udpUnreachable(target, error)));
  });
  socket.on('message', connection.deliver).on('error', (error) => connection.destroy(udpUnreachable(target, error)));
  return connection.on('close', () => socket.close());
};
