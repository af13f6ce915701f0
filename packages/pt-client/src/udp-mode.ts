import type { DatagramFraming } from '@wayleave/core/pt';
import { listenUdp, type ListenOptions, type Server, type Session } from '@wayleave/net';
import { countDrops, DatagramFlow, type ModeOptions } from '@wayleave/pt-transports/dispatcher';

/** Serves each sender of datagrams as a connection of its own. Only its address says where a reply belongs. */
export function listenForDatagrams(
  options: ListenOptions & ModeOptions,
  framing: DatagramFraming,
  handle: (session: Session) => Promise<void>,
): Promise<Server> {
  const { clock, udpIdleTimeoutMs } = options;
  const dropped = countDrops(options.monitor);

  return listenUdp(options, ({ origin, firstPayload, reply }, table) => {
    // A datagram that cannot be carried is no reason to dial.
    if (!framing.encode(firstPayload)) {
      dropped();
      return undefined;
    }
    const send = (datagram: Buffer, done: () => void): void =>
      reply(datagram, (error) => {
        if (error) dropped();
        done();
      });
    const flow = new DatagramFlow({ framing, clock, udpIdleTimeoutMs, origin, send });
    table.serve(flow, handle);
    return { connection: flow, isOpen: () => !flow.isOver, take: (payload) => flow.offer(payload) || dropped() };
  });
}
