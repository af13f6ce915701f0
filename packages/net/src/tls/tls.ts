import { isIP, Socket } from 'node:net';
import tls, { TLSSocket } from 'node:tls';
import { codeOf, ProtocolError, UsageError } from '@wayleave/core';
import { asConnection, type Connection } from '../connection.ts';
import { closedEarly, closeWith } from '../handshake.ts';
import { clientCertificateError, dataPath, runsOver, SERVER_TLS_ERROR, takeTls } from '../fast/index.ts';
import { isShuttingDown, tlsAbove } from '../socket.ts';
import { PassThrough } from './pass-through.ts';
import { datesFailure, handshakeFailure, reasonOf } from './tls-failure.ts';
import { clientContext } from './trust.ts';

export type TlsConnection = TLSSocket & Connection;

/** With `requestCert`, a client that `ca` does not vouch for is refused, unless `rejectUnauthorized` is false. */
export interface TlsServerOptions extends tls.TLSSocketOptions {
  /** For a protocol whose clients renegotiate. Otherwise that breaks the connection. */
  allowRenegotiation?: boolean | undefined;
}

const contexts = new WeakMap<TlsServerOptions, tls.SecureContext>();

/** Loads a certificate and key once for each options object. */
export function secureContextOf(options: TlsServerOptions): tls.SecureContext {
  try {
    // OpenSSL refuses to resume a session with a client certificate unless this context is named.
    const named = { sessionIdContext: 'wayleave', ...options };
    const context = options.secureContext ?? contexts.get(options) ?? tls.createSecureContext(named);
    contexts.set(options, context);
    return context;
  } catch (cause) {
    throw new UsageError('TLS_BAD_CREDENTIALS', `the certificate and key do not load: ${reasonOf(cause)}`, {
      cause,
      hint: 'give a PEM certificate and its own PEM key',
    });
  }
}

/** The client's side of TLS, over any connection. The certificate must be valid for `host`, which is also the SNI. */
export async function startTls(below: Connection, options: tls.ConnectionOptions): Promise<TlsConnection> {
  const secure = await secureOver(below, 'client', (socket) => tls.connect({ ...clientOptions(options), socket }));
  // We are still inside OpenSSL's callback, where a caller that closed `below` would crash the process.
  await new Promise((resolve) => setImmediate(resolve));
  requireOpen(secure);
  const proven = secure.authorized && options.host !== undefined;
  secure.origin = { ...below.origin, identity: proven ? `certificate for ${options.host}` : undefined };
  return secure;
}

function clientOptions(options: tls.ConnectionOptions): tls.ConnectionOptions {
  const { servername: named, rejectUnauthorized } = options;
  // Neither a zone nor a name's last dot is part of what a certificate or the SNI names (RFC 6066, section 3).
  const host = options.host?.replace(/%.*|\.$/, '');
  const servername = 'servername' in options ? named?.replace(/\.$/, '') : host && !isIP(host) ? host : undefined;
  const secureContext = options.secureContext ?? (rejectUnauthorized === false ? undefined : clientContext(options));
  return { ...options, host, servername, secureContext };
}

/** The server's side of TLS, over any connection. */
export async function acceptTls(below: Connection, options: TlsServerOptions): Promise<TlsConnection> {
  const rejectUnauthorized = options.rejectUnauthorized ?? true;
  const secure = await secureOver(below, 'server', (transport) => {
    const secureContext = secureContextOf(options);
    const socket = new TLSSocket(transport, { ...options, rejectUnauthorized, secureContext, isServer: true });
    if (!options.allowRenegotiation) socket.disableRenegotiation();
    // A bad signature stays in OpenSSL's error queue, and would fail the next read. Asking for the certificate clears it.
    if (options.requestCert) socket.once('secure', () => socket.getPeerCertificate());
    return socket.on(SERVER_TLS_ERROR, (error: Error) => socket.destroy(error));
  });
  requireOpen(secure);
  if (!options.requestCert) return secure;
  const distrust = clientCertificateError(secure);
  secure.authorized = !distrust;
  if (distrust) secure.authorizationError = distrust;
  if (distrust && rejectUnauthorized) {
    const error = new ProtocolError('TLS_CLIENT_UNTRUSTED', `the client's certificate is refused: ${distrust.message}`);
    secure.destroy(error);
    throw error;
  }
  return secure;
}

/** The read that ends a handshake may also break the connection, and a closed one has no keys or verdict to ask for. */
function requireOpen(secure: TlsConnection): void {
  if (secure.destroyed) throw handshakeFailure(secure.errored ?? closedEarly(0));
}

function secureOver(
  below: Connection,
  side: 'client' | 'server',
  wrap: (transport: Connection) => TLSSocket,
): Promise<TlsConnection> {
  return new Promise((resolve, reject) => {
    if (below.destroyed || below.readableEnded) return reject(below.errored ?? closedEarly(0));
    const transport = below instanceof Socket && dataPath() === 'portable' ? new PassThrough(below) : below;
    const secure = asConnection(wrap(transport), below.origin);
    passBreaksThrough(secure, transport);
    const onEnd = (): void => void secure.destroy(closedEarly(0));
    const onClose = (): void => reject(handshakeFailure(secure.errored ?? closedEarly(0), side));
    secure.on('end', onEnd).on('close', onClose);
    const readyEvent = side === 'client' ? 'secureConnect' : 'secure';
    secure.once(readyEvent, () => resolve(secure.off('end', onEnd).off('close', onClose)));
  });
}

/** Left alone, Node closes the lower stream cleanly whatever went wrong, and survives its own TLS errors. */
function passBreaksThrough(secure: TLSSocket, below: Connection): void {
  secure.allowHalfOpen = true;
  takeTls(secure);
  runsOver(secure, below);
  tlsAbove.set(below, secure);
  let breakage: Error | undefined;
  // Node picks the moment at which the lower stream closes: doing it from inside a TLS callback crashes the process.
  const destroyBelow = below.destroy.bind(below);
  const isDoneBelow = (): boolean => below.readableEnded && below.writableFinished;
  below.destroy = (error = breakage) => {
    // Node would close TLS with it, and drop what a slow reader has yet to take.
    if (!error && isDoneBelow() && !secure.readableEnded && !secure.destroyed) return below;
    return destroyBelow(error);
  };
  secure.destroy = (cause = below.errored ?? undefined) => {
    const error = (secure.destroyed ? undefined : datesFailure(cause, secure)) ?? cause;
    const awaitsLayer = !(below instanceof Socket) && !below.destroyed && !isDoneBelow();
    if (!error && secure.readableEnded && secure.writableFinished && awaitsLayer) {
      // A layered stream's own end follows close_notify. Its peer would take a close before that for a cut.
      void closeWith(below).then(() => secure.destroy());
      return secure;
    }
    // OpenSSL's own errors come with an alert that tells the peer why, and a reset could overtake it.
    const alerted = codeOf(error)?.startsWith('ERR_SSL_');
    if (!alerted && !secure.destroyed && !isShuttingDown(secure)) breakage = error;
    return TLSSocket.prototype.destroy.call(secure, error) as TLSSocket;
  };
  secure.on('close', () => below.destroy());
  secure.on('error', (error: Error) => secure.destroy(error));
}
