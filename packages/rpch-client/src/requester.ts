import { randomBytes } from 'node:crypto';
import { ProtocolError, type HostPort } from '@wayleave/core';
import { offeredSchemes, parseFinalResponseHead, type ResponseHead } from '@wayleave/core/http';
import { readBody, responseFraming } from '@wayleave/core/internal';
import { CERTIFICATE_PATH, formatRpcRequest, ntlmAuthenticate, ntlmNegotiate } from '@wayleave/core/rpch';
import { PLAIN_PATH, refusalOf, type RpcMethod } from '@wayleave/core/rpch';
import { dialWithHandshake, readMessage, startTls, systemClock } from '@wayleave/net';
import type { Connection, Dialer, DialOptions } from '@wayleave/net';
import type { RpcProxy } from './proxy-url.ts';

const MAX_ERROR_PAGE_BYTES = 1024 * 1024;

export interface RequestOptions {
  /** By default NTLM, or Basic where the proxy offers no NTLM. */
  auth?: 'auto' | 'ntlm' | 'basic' | undefined;
  /** PEM certificates to trust in place of the system's. */
  ca?: string | Buffer | undefined;
  /** To log in with, in PEM. */
  certificate?: { cert: string | Buffer; key: string | Buffer } | undefined;
  /** Directives of 2.1.2.1.1, such as `MinConnTimeout=300` or `SessionId=UUID`. */
  pragmas?: readonly string[] | undefined;
}

export interface Request {
  method: RpcMethod;
  server: HostPort;
  contentLength: number;
}

export function readResponse(connection: Connection): Promise<ResponseHead> {
  return readMessage(connection, parseFinalResponseHead);
}

/** Reads as far as the body of a successful response. */
export async function expectSuccess(connection: Connection): Promise<void> {
  const head = await readResponse(connection);
  if (head.status < 200 || head.status > 299) throw refusalOf(head);
  if (!head.headers.has('transfer-encoding')) return;
  throw new ProtocolError('RPCH_HTTP_ERROR', 'something on the way has chunked the response', {
    hint: 'have it pass the channel through unchanged',
  });
}

/** Starts authenticated requests at one proxy, and remembers which scheme it takes. */
export class Requester {
  readonly #proxy: RpcProxy;
  readonly #options: RequestOptions;
  #basic: boolean;

  constructor(proxy: RpcProxy, options: RequestOptions) {
    this.#proxy = proxy;
    this.#options = options;
    this.#basic = options.auth === 'basic';
  }

  /** Gives a new connection on which the request's head has been sent. */
  async start(dial: Dialer, request: Request, options: DialOptions): Promise<Connection> {
    const { address, secure } = this.#proxy;
    const connection = await dialWithHandshake(dial, address, { ...options, plainHttp: !secure }, (plain) => {
      return this.#handshake(plain, request, options);
    });
    return connection ?? this.start(dial, request, { ...options, onHop: undefined });
  }

  /** Gives nothing when the request has to be made again, with Basic. */
  async #handshake(
    plain: Connection,
    request: Request,
    { clock = systemClock }: DialOptions,
  ): Promise<Connection | undefined> {
    const { address, secure, credentials } = this.#proxy;
    const { ca, certificate, pragmas, auth } = this.#options;
    plain.origin = { ...plain.origin, identity: undefined };
    const tls = secure ? await startTls(plain, { host: address.host, ca, ...certificate }) : undefined;
    const connection = tls ?? plain;
    const send = (contentLength: number, scheme?: string, token?: Buffer): Connection => {
      const path = certificate ? CERTIFICATE_PATH : PLAIN_PATH;
      const authorization = token && `${scheme} ${token.toString('base64')}`;
      connection.write(formatRpcRequest({ ...request, contentLength, path, proxy: address, pragmas, authorization }));
      return connection;
    };
    if (!credentials) return send(request.contentLength);
    if (this.#basic)
      return send(request.contentLength, 'Basic', Buffer.from(`${credentials.user}:${credentials.password}`));

    const response = await readResponse(send(0, 'NTLM', ntlmNegotiate()));
    const [, token] = /\bNTLM +([\w+/=]+)/i.exec(response.headers.get('www-authenticate') ?? '') ?? [];
    if (response.status !== 401 || token === undefined) {
      // A 200 is the echo of a proxy that wants no login.
      if (auth === 'ntlm' || ![200, 401].includes(response.status)) throw noNtlm(response);
      requireKnownScheme(response);
      this.#basic = true;
      return void connection.destroy();
    }
    // A proxy that keeps the connection and announces no body has sent none.
    const framing = responseFraming(response);
    if (framing !== 'until-close') await readBody(connection, framing, MAX_ERROR_PAGE_BYTES);
    const context = { random: randomBytes, now: clock.now(), certificate: tls?.getPeerX509Certificate()?.raw };
    return send(request.contentLength, 'NTLM', ntlmAuthenticate(Buffer.from(token, 'base64'), credentials, context));
  }
}

/** Otherwise the password would be sent to a proxy that cannot take it, and then blamed. */
function requireKnownScheme({ status, headers }: ResponseHead): void {
  const offered = offeredSchemes(headers.get('www-authenticate'));
  if (status !== 401 || offered.length === 0 || offered.some((name) => /^(?:basic|ntlm)$/i.test(name))) return;
  const schemes = offered.join(' or ').slice(0, 80);
  throw new ProtocolError('RPCH_AUTH_FAILED', `the proxy wants a login by ${schemes}, which we lack`, {
    hint: 'have it allow NTLM or Basic',
  });
}

function noNtlm(response: ResponseHead): Error {
  if (response.status !== 200 && response.status !== 401) return refusalOf(response);
  return new ProtocolError('RPCH_AUTH_FAILED', 'the proxy does not offer NTLM', { hint: 'allow Basic, over TLS' });
}
