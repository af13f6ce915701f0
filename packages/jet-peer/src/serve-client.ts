// Joins one client's stream to the target.
import { codeOf, type Address } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Connection, Dialer, Session, TlsConnection } from '@wayleave/net';
import type { MultiplexedStream } from '@wayleave/net/internal/multiplex';
import type { Identity } from './identity.ts';
import type { ServiceOptions } from './service.ts';
import { acceptSingleStream } from './single-stream.ts';
import { dialService } from './target.ts';

export async function serveStream(session: Session, stream: MultiplexedStream, options: ServiceOptions): Promise<void> {
  const service = await reach(session, options.target, options.dialTarget);
  if (service instanceof JetRefusal) return void stream.destroy(service);
  stream.accept();
  return session.pump(service);
}

export async function serveSingleStream(
  session: Session,
  secure: TlsConnection,
  identity: Identity,
  { target, dialTarget, clock, keepAliveMs: pingIntervalMs }: ServiceOptions,
): Promise<void> {
  session.upgrade(secure);
  const client = await acceptSingleStream(secure, identity);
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

async function reach(session: Session, target: Address, dial: Dialer = dialService): Promise<Connection | JetRefusal> {
  try {
    return await session.dial(dial, target);
  } catch (error) {
    session.report(error);
    const refused = ['ECONNREFUSED', 'ENOENT'].includes(codeOf(error) ?? '');
    return new JetRefusal(refused ? 'JET_TARGET_REFUSED' : 'JET_TARGET_UNREACHABLE');
  }
}
