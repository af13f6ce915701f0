import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { codeOf, formatAddress, parseIp, WayleaveError } from '@wayleave/core';
import type { DatagramFraming } from '@wayleave/core/pt';
import { requireHostPort, systemResolver, type Dialer } from '@wayleave/net';
import { DatagramFlow, type ModeOptions } from '@wayleave/pt-transports/dispatcher';

/** Each connection gets a UDP socket of its own, so the service tells clients apart and replies find their way back. */
export function udpDialer(framing: DatagramFraming, { udpIdleTimeoutMs }: ModeOptions, onDropped: () => void): Dialer {
  return async (target, options) => {
    const { host: name, port } = requireHostPort(target);
    const unreachable = (cause: unknown): never => {
      const code = codeOf(cause) ?? 'DIAL_FAILED';
      throw new WayleaveError(code, `cannot reach ${formatAddress(target)} by UDP: ${code}`, {
        fault: 'network',
        cause,
      });
    };
    const [host = name] = parseIp(name) ? [] : await systemResolver(name).catch(unreachable);
    const socket = createSocket(host.includes(':') ? 'udp6' : 'udp4');
    socket.connect(port, host);
    await once(socket, 'connect').catch((cause: unknown) => {
      socket.close();
      unreachable(cause);
    });

    const flow = new DatagramFlow({
      framing,
      udpIdleTimeoutMs,
      clock: options?.clock,
      origin: { remote: { host, port } },
      send: (datagram, done) =>
        socket.send(datagram, (error) => {
          if (error) onDropped();
          done();
        }),
    });
    // A service that is down for a moment answers with ICMP errors. To a UDP client those are only lost datagrams.
    socket.on('error', onDropped).on('message', (datagram) => flow.offer(datagram) || onDropped());
    return flow.on('close', () => socket.close());
  };
}
