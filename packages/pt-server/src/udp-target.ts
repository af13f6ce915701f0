import type { DatagramFraming } from '@wayleave/core/pt';
import { connectUdp, type Dialer } from '@wayleave/net';
import { DatagramFlow, type ModeOptions } from '@wayleave/pt-transports/dispatcher';

/** Each connection gets a UDP socket of its own, so the service tells clients apart and replies find their way back. */
export function udpDialer(framing: DatagramFraming, { udpIdleTimeoutMs }: ModeOptions, onDropped: () => void): Dialer {
  return async (target, options) => {
    const socket = await connectUdp(target);
    const flow = new DatagramFlow({
      framing,
      udpIdleTimeoutMs,
      clock: options?.clock,
      origin: { remote: target },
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
