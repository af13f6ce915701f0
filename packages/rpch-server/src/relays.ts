// The services that dial somewhere. They pump by themselves, since the proxies' sessions count the traffic already.
import { formatAddress, ProtocolError, type Address } from '@wayleave/core';
import { answerTunnelBind, isTunnelBind, parsePdu } from '@wayleave/core/rpch';
import { closeWith, dialTcp, pump, readMessage, type Dialer } from '@wayleave/net';
import { TunnelConnection } from '@wayleave/rpch-channel';
import type { RpcService } from './service.ts';

/** Passes every PDU, unchanged, to and from an ncacn_ip_tcp server. */
export function forwardService(target: Address, dial: Dialer = dialTcp): RpcService {
  return async (session, context) => {
    session.details = { forward: formatAddress(target) };
    const onward = await session.dial(dial, target);
    await pump(session.connection, onward, context);
  };
}

/** Carries the byte stream of an `rpch://` hop to one fixed target. */
export function tunnelService(target: Address, dial: Dialer = dialTcp): RpcService {
  return async (session, context) => {
    const { connection } = session;
    session.details = { tunnel: formatAddress(target) };
    const bind = await readMessage(connection, parsePdu);
    const refuse = (outcome: 'unreachable' | 'otherInterface', error: unknown): Promise<void> => {
      session.report(error);
      return closeWith(connection, answerTunnelBind(bind, outcome), context.clock);
    };
    if (!isTunnelBind(bind)) {
      return refuse('otherInterface', new ProtocolError('RPCH_NOT_A_TUNNEL', 'the client wants another interface'));
    }
    const onward = await session.dial(dial, target).catch((error: unknown) => refuse('unreachable', error));
    if (!onward) return;
    connection.write(answerTunnelBind(bind, 'open'));
    await pump(new TunnelConnection(connection, 'server', context.clock), onward, context);
  };
}
