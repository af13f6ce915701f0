import { formatHead, parseRequestHead } from '@wayleave/core/http';
import { closeWith, listen, readMessage, type Endpoint, type Server } from '@wayleave/net';
import type { DaemonContext } from './daemon.ts';
import { createMetrics } from './metrics.ts';

const MAX_ADMIN_CONNECTIONS = 256;

interface Reply {
  status: string;
  body: string;
  type?: string;
}

/** The read-only port behind `--admin`. Its connections stay out of the role's figures. */
export function serveAdmin(endpoint: Endpoint, context: DaemonContext, isHealthy: () => boolean): Promise<Server> {
  const renderMetrics = createMetrics(context.monitor);

  async function replyTo(method: string, path: string | undefined): Promise<Reply> {
    if (method !== 'GET' && method !== 'HEAD') return { status: '405 Method Not Allowed', body: 'read-only\n' };
    if (path === '/metrics')
      return { status: '200 OK', body: await renderMetrics(), type: 'text/plain; version=0.0.4' };
    if (path !== '/healthz') return { status: '404 Not Found', body: 'try /metrics or /healthz\n' };
    return isHealthy()
      ? { status: '200 OK', body: 'ok\n' }
      : { status: '503 Service Unavailable', body: 'not serving\n' };
  }

  const { log, handshakeTimeoutMs } = context.server;
  return listen(
    { listen: [endpoint], log, handshakeTimeoutMs, maxConnections: MAX_ADMIN_CONNECTIONS },
    async (connection) => {
      const { method, target } = await readMessage(connection, parseRequestHead);
      const { status, body, type = 'text/plain' } = await replyTo(method, target.split('?')[0]);
      const fields = {
        'Content-Type': `${type}; charset=utf-8`,
        'Content-Length': Buffer.byteLength(body),
        Connection: 'close',
      };
      const head = formatHead(`HTTP/1.1 ${status}`, fields);
      await closeWith(connection, method === 'HEAD' ? head : Buffer.concat([head, Buffer.from(body)]));
    },
  );
}
