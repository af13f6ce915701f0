// Joins one client's stream to the target.
import { codeOf, type Address } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Connection, Dialer, Session, TlsConnection } from '@wayleave/net';
import type { DatagramDialer } from '@wayleave/net/internal';
import type { MultiplexedStream } from '@wayleave/net/internal/multiplex';
import type { Identity } from './identity.ts';
import type { ServiceOptions } from './service.ts';
import { acceptSingleStream } from './single-stream.ts';
import { dialService } from './target.ts';
import { carryFlow } from './udp.ts';

export async function serveStream(session: Session, stream: MultiplexedStream, options: ServiceOptions): Promise<void> {
  const service = await reach(session, options.target, options.dialTarget ?? dialService);
  if (service instanceof JetRefusal) return void stream.destroy(service);
  stream.accept();
  return session.pump(service);
}

export async function serveFlow(
  session: Session,
  stream: MultiplexedStream,
  target: Address,
  dial: DatagramDialer,
): Promise<void> {
  const flow = await reach(session, target, dial);
  if (flow instanceof JetRefusal) return void stream.destroy(flow);
  stream.accept();
  return carryFlow(session, flow, stream);
}

export async function serveSingleStream(
  session: Session,
  secure: TlsConnection,
  identity: Identity,
  {
    target,
    dialTarget = dialService,
    datagrams,
    clock,
    keepAliveMs: pingIntervalMs,
  }: ServiceOptions & { datagrams?: boolean | undefined },
): Promise<void> {
  session.upgrade(secure);
  const client = await acceptSingleStream(secure, identity);
  if (datagrams) {
    session.report(new JetRefusal('JET_TARGET_IS_UDP', 'this client is too old for UDP'));
    // It would not know that code, and this one sends its user to our log.
    return client.refuse(new JetRefusal('JET_TARGET_UNREACHABLE'));
  }
  const service = await reach(session, target, dialTarget);
  if (service instanceof JetRefusal) return client.refuse(service);
  try {
    session.upgrade(client.admit({ clock, pingIntervalMs }));
  } catch (error) {
    service.destroy();
    throw error;
  }
  return session.pump(service);
}

async function reach<T extends Connection>(
  session: Session,
  target: Address,
  dial: (...args: Parameters<Dialer>) => Promise<T>,
): Promise<T | JetRefusal> {
  try {
    return (await session.dial(dial, target)) as T;
  } catch (error) {
    session.report(error);
    const refused = ['ECONNREFUSED', 'ENOENT'].includes(codeOf(error) ?? '');
    return new JetRefusal(refused ? 'JET_TARGET_REFUSED' : 'JET_TARGET_UNREACHABLE');
  }
}
