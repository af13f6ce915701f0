import { TLSSocket } from 'node:tls';
import { codeOf, ProtocolError } from '@wayleave/core';
import { formatHead, isHealthCheck, parseRequestHead, pathOf, type RequestHead } from '@wayleave/core/http';
import { requestFraming } from '@wayleave/core/internal';
import type { NtlmAcceptor } from '@wayleave/core/rpch/internal';
import { closeWith, readMessage, type Session } from '@wayleave/net';
import { switchToWebSocket, upgradesToWebSocket } from '@wayleave/net/internal';
import { clientIp, FAILURE_PERIOD_MS, passwordLogin } from '@wayleave/rpch-channel/internal';
import type { Parts } from '../parts.ts';
import type { Identity } from '../policy.ts';
import { identityOf } from '../tunnel.ts';
import { servePackets } from './packet-transport.ts';
import { RequestPair } from './request-pair.ts';

const PATH = /^\/remoteDesktopGateway\/?$/i;
const [OUT, IN] = ['RDG_OUT_DATA', 'RDG_IN_DATA'];
/** The specification says 100, but FreeRDP skips exactly this many. */
const FILLER = Buffer.alloc(10);
const MAX_ID_CHARACTERS = 64;
const STATUS_TEXT = {
  200: 'OK',
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  429: 'Too Many Requests',
};
const STATUS_BY_CODE: Record<string, keyof typeof STATUS_TEXT> = {
  RDG_NOT_FOUND: 404,
  RDG_BAD_METHOD: 405,
  RDG_CANNOT_JOIN: 403,
  RPCH_AUTH_FAILED: 401,
  NTLM_SPLIT: 401,
  NTLM_NOT_OFFERED: 401,
  RPCH_TOO_MANY_FAILURES: 429,
};

type Fields = NonNullable<Parameters<typeof formatHead>[1]>;

/** Without an identity, the login is yet to come, inside the packets. */
interface Admission {
  id: string;
  identity?: Identity;
  /** The last word of a Negotiate exchange. */
  fields?: Fields;
}

const formatStatus = (status: keyof typeof STATUS_TEXT, fields: Fields = {}): Buffer =>
  formatHead(`HTTP/1.1 ${status} ${STATUS_TEXT[status]}`, { 'Content-Length': 0, ...fields });

/** The HTTP side of one connection: the login, and then a WebSocket or one of two requests (MS-TSGU 3.3.5.1). */
export class HttpFront {
  readonly #session: Session;
  readonly #parts: Parts;
  #login: NtlmAcceptor | undefined;
  /** A client logs in with an empty IN request, and then repeats it with a body and no credentials. */
  #admitted: Admission | undefined;

  constructor(session: Session, parts: Parts) {
    this.#session = session;
    this.#parts = parts;
  }

  async serve(): Promise<void> {
    try {
      while (await this.#answer(await readMessage(this.#session.connection, parseRequestHead)));
    } catch (error) {
      const code = codeOf(error) ?? '';
      const status = STATUS_BY_CODE[code] ?? (/^(HTTP|NTLM)_/.test(code) ? 400 : undefined);
      if (!status) throw error;
      this.#session.report(error);
      await this.#refuse(status);
    }
  }

  /** True if another request may follow. */
  async #answer(head: RequestHead): Promise<boolean> {
    const session = this.#session;
    const { method, headers, target } = head;
    session.takeForwardedFor(headers);
    if (isHealthCheck(head)) {
      session.expectReset();
      return this.#refuse(405);
    }
    if (!PATH.test(pathOf(target))) throw new ProtocolError('RDG_NOT_FOUND', 'the path is unknown');
    const upgrades = method !== IN && upgradesToWebSocket(headers);
    if (![OUT, IN].includes(method) && !(upgrades && method === 'GET')) {
      throw new ProtocolError('RDG_BAD_METHOD', 'the HTTP method is not one that a gateway serves');
    }
    const framing = requestFraming(head);
    if (framing !== 0 && method !== IN) throw new ProtocolError('HTTP_MALFORMED', 'only an IN request has a body');

    const verdict = this.#judge(head);
    if (Array.isArray(verdict)) {
      return framing === 0 ? this.#send(formatStatus(401, { 'WWW-Authenticate': verdict })) : this.#refuse(401);
    }
    const { id, identity, fields } = verdict;
    const { clock, waiting } = this.#parts;
    // The specification has clients send this, and FreeRDP 2 does not.
    const nudges = !headers.has('rdg-correlation-id') && !/[?&]CorId=/.test(target);
    if (upgrades) {
      const options = {
        clock,
        headers: fields as Record<string, string>,
        halfClose: false,
        pingIntervalMs: 0,
        lingerMs: 0,
      };
      const socket = switchToWebSocket(session.connection, headers, options);
      await servePackets(socket, { transport: 'websocket', identity, nudges }, session, this.#parts);
      return false;
    }

    if (!id || id.length > MAX_ID_CHARACTERS) throw new ProtocolError('HTTP_MALFORMED', 'there is no connection id');
    // Whoever has not logged in yet is told apart by address.
    const key = JSON.stringify([id, identity?.user, identity ? '' : clientIp(session.connection)]);
    const pair = waiting.get(key);
    if (method === OUT) {
      if (pair) throw new ProtocolError('RDG_CANNOT_JOIN', 'the connection id is in use');
      await this.#serveOut(key, verdict, nudges);
      return false;
    }
    if (!pair) throw new ProtocolError('RDG_CANNOT_JOIN', 'this user has no OUT request waiting under that id');
    this.#admitted = verdict;
    if (framing === 0) return this.#send(formatStatus(200, fields));
    waiting.delete(key);
    session.details = { transport: 'http', request: 'IN', ...(identity && { user: identity.user }) };
    session.established();
    session.expectReset();
    pair.join(session.connection, framing);
    return false;
  }

  async #serveOut(key: string, { identity, fields }: Admission, nudges: boolean): Promise<void> {
    const { connection } = this.#session;
    const { waiting, clock } = this.#parts;
    const pair = new RequestPair(connection, clock);
    waiting.set(key, pair);
    pair.once('close', () => waiting.get(key) === pair && waiting.delete(key));
    // No length: the body lasts as long as the connection.
    connection.write(Buffer.concat([formatHead('HTTP/1.1 200 OK', fields), FILLER]));
    await servePackets(pair, { transport: 'http', identity, nudges }, this.#session, this.#parts);
  }

  /** Gives what to offer in a 401, or lets the request in. */
  #judge({ headers, target }: RequestHead): Admission | string[] {
    const query = new URLSearchParams(target.split('?')[1]);
    const id = (headers.get('rdg-connection-id') ?? query.get('ConId') ?? '').toLowerCase();
    const [, scheme = '', token] = /^(\w+)(?: +(\S+))?$/.exec(headers.get('authorization') ?? '') ?? [];
    const offers = this.#offers();
    if (token && /^(NTLM|Negotiate)$/i.test(scheme) && offers.includes('NTLM')) {
      const { connection } = this.#session;
      const certificate = connection instanceof TLSSocket ? connection.getX509Certificate()?.raw : undefined;
      this.#login ??= passwordLogin(this.#parts.logins, connection, certificate);
      const { reply, login } = this.#login.step(Buffer.from(token, 'base64'));
      const answer = `${scheme} ${reply.toString('base64')}`;
      if (!login) return [answer];
      return { id, identity: identityOf(login), fields: reply.length > 0 ? { 'WWW-Authenticate': answer } : {} };
    }
    if (this.#admitted?.id === id) return this.#admitted;
    // The client is told of a token that cannot be taken in a packet, where there is a code for it.
    const inPackets = headers.get('rdg-auth-scheme') ?? query.get('AuthS') ?? scheme;
    return /^(PAA|SSPI_NTLM)$/i.test(inPackets) ? { id } : offers;
  }

  #offers(): string[] {
    const { users, tokenKeys } = this.#parts.tunnels.policy.rules;
    return [...(users ? ['Negotiate', 'NTLM', 'SSPI_NTLM'] : []), ...(tokenKeys?.length ? ['PAA'] : [])];
  }

  /** Waiting for the write holds back a client that reads nothing, and waiting a turn one that sends many requests. */
  #send(reply: Buffer): Promise<true> {
    return new Promise((resolve) => this.#session.connection.write(reply, () => setImmediate(resolve, true)));
  }

  async #refuse(status: keyof typeof STATUS_TEXT): Promise<false> {
    const reply = formatStatus(status, {
      'WWW-Authenticate': status === 401 ? this.#offers() : undefined,
      Allow: status === 405 ? `${OUT}, ${IN}` : undefined,
      'Retry-After': status === 429 ? FAILURE_PERIOD_MS / 1000 : undefined,
      Connection: 'close',
    });
    await closeWith(this.#session.connection, reply, this.#parts.clock);
    return false;
  }
}
