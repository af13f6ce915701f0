import { closeWith, readMessage, type Connection } from '@wayleave/net';
import { encodeMessage, MAX_LISTED_CONNECTIONS, parseRequest } from './messages.ts';
import { closeOwnConnection, statusOf } from './report.ts';
import type { Subject } from './subject.ts';

/** Serves one connection to the control socket. */
export async function answer(connection: Connection, subject: Subject): Promise<void> {
  const request = await readMessage(connection, parseRequest);
  const reply =
    request.request === 'status'
      ? await statusOf(subject, Math.min(request.connections, MAX_LISTED_CONNECTIONS))
      : { closed: closeOwnConnection(subject, request.id) || !!(await subject.workers?.closeConnection(request.id)) };
  await closeWith(connection, encodeMessage(reply));
}
