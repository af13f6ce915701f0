import { codeOf, ProtocolError, type HostPort } from '@wayleave/core';
import { formatHead, isHealthCheck, parseRequestHead, type RequestHead } from '@wayleave/core/http';
import { readBody, requestFraming } from '@wayleave/core/internal';
import { CERTIFICATE_PATH, formatEchoResponse, formatRpcError, MAX_ECHO_BYTES } from '@wayleave/core/rpch';
import { parseRpcUri, PLAIN_PATH, RpcError } from '@wayleave/core/rpch';
import { closeWith, readMessage, type Session } from '@wayleave/net';
import { FAILURE_PERIOD_MS } from './failure-limiter.ts';
import { Login, type LoginRules } from './login.ts';

const MAX_CONTENT_LENGTH = 9_999_999_999;

const STATUS_TEXT = {
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  405: 'Method Not Allowed',
  411: 'Length Required',
  429: 'Too Many Requests',
};

/** An authenticated request for a channel. Its body is next on the connection. */
export interface Admitted {
  head: RequestHead;
  user: string;
  server: HostPort;
  contentLength: number;
}

/**
 * Answers challenges and echoes until a request for a channel comes, all under the session's one handshake deadline.
 * It gives nothing once it has refused the client.
 */
export async function admit(session: Session, methods: string[], rules: LoginRules): Promise<Admitted | undefined> {
  const { connection } = session;
  const login = new Login(rules, connection);
  const refuse = async (reply: Buffer, failure: unknown): Promise<undefined> => {
    if (failure) session.report(failure);
    await closeWith(connection, reply, rules.clock);
  };
  const reject = (status: keyof typeof STATUS_TEXT, why: string): Promise<undefined> => {
    const reply = formatStatus(status, { Allow: status === 405 ? methods.join(', ') : undefined, Connection: 'close' });
    return refuse(reply, new ProtocolError('RPCH_BAD_REQUEST', why));
  };

  try {
    for (;;) {
      const head = await readMessage(connection, parseRequestHead);
      session.takeForwardedFor(head.headers);
      const { path, server } = parseRpcUri(head.target);
      const v1 = head.method === 'RPC_CONNECT';
      if (isHealthCheck(head)) {
        session.expectReset();
        return await refuse(formatStatus(405, { Allow: methods.join(', '), Connection: 'close' }), undefined);
      }
      // A mixed proxy listens on every path (3.1.2.3). FreeRDP falls back to RPC only when its first path gets a 404.
      if (!v1 && path !== PLAIN_PATH && path !== CERTIFICATE_PATH) return await reject(404, 'the path is unknown');
      if (!methods.includes(head.method)) return await reject(405, 'the HTTP method is not one that this proxy serves');
      const contentLength = head.headers.has('transfer-encoding') ? undefined : requestFraming(head);
      if (typeof contentLength !== 'number') return await reject(411, 'a channel cannot be chunked');
      if (contentLength > MAX_CONTENT_LENGTH) return await reject(400, 'the Content-Length is too large');

      const isEcho = contentLength <= MAX_ECHO_BYTES;
      const waits = /^100-continue$/i.test(head.headers.get('expect') ?? '');
      const skipBody = (): Promise<Buffer> => readBody(connection, contentLength, MAX_ECHO_BYTES);
      // First, since the opening request of NTLM has no body and may have no query.
      const verdict = login.judge(head, path);
      if ('status' in verdict) {
        const { status, reason, offers, failure } = verdict;
        const goesOn = !failure && (isEcho || waits);
        const reply = formatStatus(
          status,
          {
            'WWW-Authenticate': offers,
            'Retry-After': status === 429 ? FAILURE_PERIOD_MS / 1000 : undefined,
            Connection: goesOn ? 'Keep-Alive' : 'close',
          },
          reason,
        );
        if (failure && rules.holdRefusalMs && head.method === 'RPC_IN_DATA') {
          session.report(failure);
          session.expectHandshake(rules.holdRefusalMs);
          connection.resume().once('end', () => connection.end());
          return void connection.write(reply);
        }
        if (!goesOn) return await refuse(reply, failure);
        if (!waits) await skipBody();
        await send(session, reply);
        continue;
      }

      if (!server && (v1 || !isEcho)) {
        const failure = new ProtocolError('RPCH_BAD_REQUEST', 'the query does not name a server and port');
        return await refuse(formatRpcError(RpcError.invalidEndpoint), failure);
      }
      // Clients that did not ask for this fail on it.
      if (waits && contentLength > 0) connection.write(formatHead('HTTP/1.1 100 Continue'));
      if (server && (v1 || !isEcho)) return { head, user: verdict.user, server, contentLength };
      await skipBody();
      await send(session, formatEchoResponse());
    }
  } catch (error) {
    if (!/^(HTTP|NTLM)_/.test(codeOf(error) ?? '')) throw error;
    return refuse(formatStatus(400, { Connection: 'close' }), error);
  }
}

/** Waiting for the write holds back a client that reads nothing, and waiting a turn one that sends many requests. */
function send({ connection }: Session, reply: Buffer): Promise<unknown> {
  return new Promise((resolve) => connection.write(reply, () => setImmediate(resolve)));
}

function formatStatus(
  status: keyof typeof STATUS_TEXT,
  fields: Parameters<typeof formatHead>[1],
  reason = STATUS_TEXT[status],
): Buffer {
  return formatHead(`HTTP/1.1 ${status} ${reason}`, { 'Content-Length': 0, ...fields });
}
