import { isLoopback } from '@wayleave/core';
import { formatHead, parseRequestHead, pathOf, type RequestHead } from '@wayleave/core/http';
import { closeWith, listen, readMessage, type BoundEndpoint, type Endpoint, type Server } from '@wayleave/net';
import type { Subject } from '../control/subject.ts';
import type { DaemonContext } from '../daemon.ts';
import { CONTENT_SECURITY_POLICY } from './page-assets.ts';

const MAX_ADMIN_CONNECTIONS = 256;

interface Reply {
  status: string;
  body: string;
  type?: string;
}

/** The read-only port behind `--admin`. Its connections stay out of the role's figures. */
export function serveAdmin(
  endpoint: Endpoint,
  subject: Subject,
  { env, server: { log, handshakeTimeoutMs } }: Pick<DaemonContext, 'env' | 'server'>,
): Promise<Server> {
  const renderMetrics = onFirstUse(async () => (await import('./metrics.ts')).createMetrics(subject));
  const renderPage = onFirstUse(async () => (await import('./page.ts')).createPage(subject, env));

  async function replyTo({ method, target, headers }: RequestHead, bound: BoundEndpoint): Promise<Reply> {
    const path = pathOf(target);
    // HAProxy's health checks use OPTIONS unless told otherwise.
    const reads = method === 'GET' || method === 'HEAD' || (method === 'OPTIONS' && path === '/healthz');
    if (!reads) return { status: '405 Method Not Allowed', body: 'read-only\n' };
    if (path === '/healthz') {
      return subject.state === 'ready'
        ? { status: '200 OK', body: 'ok\n' }
        : { status: '503 Service Unavailable', body: `${subject.problem ?? subject.state}\n` };
    }
    if (isForeign(headers.get('host'), bound)) {
      return { status: '421 Misdirected Request', body: 'ask for localhost, or a loopback address\n' };
    }
    if (path === '/metrics')
      return { status: '200 OK', body: await renderMetrics(), type: 'text/plain; version=0.0.4' };
    if (path === '/') return { status: '200 OK', body: await renderPage(), type: 'text/html' };
    return { status: '404 Not Found', body: 'try /, /metrics or /healthz\n' };
  }

  return listen(
    { listen: [endpoint], log, handshakeTimeoutMs, maxConnections: MAX_ADMIN_CONNECTIONS },
    async (connection, session, bound) => {
      const request = await readMessage(connection, parseRequestHead);
      session.expectReset();
      const { status, body, type = 'text/plain' } = await replyTo(request, bound);
      const head = formatHead(`HTTP/1.1 ${status}`, {
        'Content-Type': `${type}; charset=utf-8`,
        'Content-Length': Buffer.byteLength(body),
        'Content-Security-Policy': CONTENT_SECURITY_POLICY,
        'X-Content-Type-Options': 'nosniff',
        'Cache-Control': 'no-store',
        Allow: 'GET, HEAD',
        Connection: 'close',
      });
      await closeWith(connection, request.method === 'HEAD' ? head : Buffer.concat([head, Buffer.from(body)]));
    },
  );
}

/** A web page can point its own name at 127.0.0.1 and then read the answers, but its name stays in `Host`. */
function isForeign(host: string | undefined, { address }: BoundEndpoint): boolean {
  if (host === undefined || !('host' in address) || !isLoopback(address.host)) return false;
  return !isLoopback(
    host
      .toLowerCase()
      .replace(/:\d*$/, '')
      .replace(/^\[(.*)\]$/, '$1'),
  );
}

/** Loading a renderer would double the time to `ready`. */
function onFirstUse(load: () => Promise<() => Promise<string>>): () => Promise<string> {
  let loaded: ReturnType<typeof load> | undefined;
  return async () => (await (loaded ??= load()))();
}
