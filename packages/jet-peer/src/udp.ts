// UDP over a session. Each sender's flow is one stream, on which every datagram follows its length.
import type { Address } from '@wayleave/core';
import { lengthPrefixed } from '@wayleave/core/pt';
import { NO_TARGET } from '@wayleave/net';
import type { Connection, Dialer, ListenOptions, Server, Session, SessionOptions } from '@wayleave/net';
import { countDroppedDatagrams, datagramDialer, listenForDatagrams } from '@wayleave/net/internal';
import type { DatagramDialer, DatagramFlow, FlowTimeouts, FramedOptions } from '@wayleave/net/internal';

/** The client's side. The last hop of `dial` must be a link. */
export function forwardUdp(options: ListenOptions & FlowTimeouts, dial: Dialer): Promise<Server> {
  const openFlow = (target: Address, given = {}): Promise<Connection> =>
    dial(target, { ...given, datagrams: true, eager: true });
  return listenForDatagrams({ ...options, ...framed(options) }, async (session, flow) =>
    carryFlow(session, flow, await session.dial(openFlow, NO_TARGET)),
  );
}

/** The service's side. */
export function udpTargetDialer(options: SessionOptions & FlowTimeouts): DatagramDialer {
  return datagramDialer(framed(options));
}

/** Pumps between the two, of which one is the session's own connection. */
export function carryFlow(session: Session, flow: DatagramFlow, stream: Connection): Promise<void> {
  flow.onward = stream;
  // Nothing says when a sender is done, so a drain would always wait its full time.
  session.onDrain(() => flow.finish());
  return session.pump(session.connection === flow ? stream : flow);
}

function framed({ monitor, udpIdleTimeoutMs }: SessionOptions & FlowTimeouts): FramedOptions {
  return { framing: lengthPrefixed('big-endian'), udpIdleTimeoutMs, onDropped: countDroppedDatagrams(monitor, 'jet') };
}
