import { ProtocolError, type Parser } from '@wayleave/core';
import { formatHead } from '@wayleave/core/http';
import { closeWith, readMessage } from '../handshake.ts';
import type { Session } from './session.ts';

const PROXY_HEADER = /^(PROXY |\r\n\r\n\0)/;
const HTTP_REQUEST = /^[A-Z_]{3,} /;
const EXPLANATION = 'This port speaks TLS. Use https:// or wss://.\n';

const peek: Parser<string> = (bytes) => ({ value: bytes.toString('latin1', 0, 16), length: 0 });

/** Names the two usual mistakes at a TLS port. It gives false once it has turned the client away. */
export async function expectTls(session: Session): Promise<boolean> {
  const start = await readMessage(session.connection, peek);
  if (PROXY_HEADER.test(start)) {
    throw new ProtocolError('TLS_FAILED', 'a PROXY header came in place of a TLS handshake', {
      hint: 'if the peer is your load balancer, name it in --accept-proxy',
    });
  }
  if (!HTTP_REQUEST.test(start)) return true;
  const hint = 'have the client, or the web server in front, use https:// or wss://';
  session.report(new ProtocolError('TLS_FAILED', 'a plain HTTP request came to a TLS port', { hint }));
  const fields = { 'Content-Type': 'text/plain', 'Content-Length': EXPLANATION.length, Connection: 'close' };
  await closeWith(session.connection, formatHead('HTTP/1.1 400 Bad Request', fields).toString() + EXPLANATION);
  return false;
}
