import type { Writable } from 'node:stream';
import { encodeProxyHeader, type OutgoingProxyHeader } from '@wayleave/core/proxy';
import { proxyHeaderFor, type SendProxyOptions } from '@wayleave/net';
import { endsOf, type SocketEnds } from './socket-ends.ts';

/** A header that names the client of a socket we accepted. */
export interface HeaderForClient extends SendProxyOptions {
  client: SocketEnds;
}

/** Call it before anything else is written. The socket may still be connecting, and may then go to `tls.connect`. */
export function sendProxyHeader<S extends Writable>(socket: S, header: OutgoingProxyHeader | HeaderForClient): S {
  socket.write(encodeProxyHeader('client' in header ? proxyHeaderFor(endsOf(header.client), header) : header));
  return socket;
}
