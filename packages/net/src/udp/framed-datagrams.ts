// The two ends of a tunnel for UDP: the one that senders reach, and the one that reaches the service.
import type { Address } from '@wayleave/core';
import type { DatagramFraming } from '@wayleave/core/pt';
import type { DialOptions } from '../connection.ts';
import type { ListenOptions, Server } from '../serve/listen.ts';
import { listenUdp } from '../serve/listen-udp.ts';
import type { Session } from '../serve/session.ts';
import { DatagramFlow, type FlowTimeouts } from './datagram-flow.ts';
import { connectUdp } from './udp-sockets.ts';

export interface FramedOptions extends FlowTimeouts {
  framing: DatagramFraming;
  onDropped: () => void;
}

export type DatagramDialer = (target: Address, options?: DialOptions) => Promise<DatagramFlow>;

/** Serves each sender of datagrams as a connection of its own. Only its address says where a reply belongs. */
export function listenForDatagrams(
  options: ListenOptions & FramedOptions,
  handle: (session: Session, flow: DatagramFlow) => Promise<void>,
): Promise<Server> {
  const { framing, clock, udpIdleTimeoutMs, onDropped } = options;
  return listenUdp(options, ({ origin, firstPayload, reply }, table) => {
    // A datagram that cannot be carried is no reason to dial.
    if (!framing.encode(firstPayload)) {
      onDropped();
      return undefined;
    }
    const send = (datagram: Buffer, done: () => void): void => reply(datagram, countingLoss(onDropped, done));
    const flow = new DatagramFlow({ framing, clock, udpIdleTimeoutMs, origin, send });
    table.serve(flow, (session) => handle(session, flow));
    return { connection: flow, isOpen: () => !flow.isOver, take: (payload) => flow.offer(payload) || onDropped() };
  });
}

/** Each connection gets a UDP socket of its own, so the service tells clients apart and replies find their way back. */
export function datagramDialer({ framing, udpIdleTimeoutMs, onDropped }: FramedOptions): DatagramDialer {
  return async (target, options) => {
    const socket = await connectUdp(target);
    const flow = new DatagramFlow({
      framing,
      udpIdleTimeoutMs,
      clock: options?.clock,
      origin: { remote: target },
      send: (datagram, done) => socket.send(datagram, countingLoss(onDropped, done)),
    });
    // A service that is down for a moment answers with ICMP errors. To a UDP client those are only lost datagrams.
    socket.on('error', onDropped).on('message', (datagram) => flow.offer(datagram) || onDropped());
    return flow.on('close', () => socket.close());
  };
}

function countingLoss(onDropped: () => void, done: () => void): (error: Error | null) => void {
  return (error) => {
    if (error) onDropped();
    done();
  };
}
