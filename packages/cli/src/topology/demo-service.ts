import { createServer } from 'node:http';
import { listen, type Server } from '@wayleave/net';

export const ECHO_PATH = '/echo';

/** The small web service that `${service}` means unless the user names their own. It echoes what is posted to it. */
export function startDemoService(): Promise<Server> {
  const web = createServer((request, response) => {
    if (request.method === 'POST' && request.url === ECHO_PATH) return void request.pipe(response);
    response.setHeader('Content-Type', 'text/plain; charset=utf-8');
    response.end('Hello from the far side of Wayleave.\n');
  });
  // Without this, Node drops a request whose sender has half-closed.
  Object.assign(web, { httpAllowHalfOpen: true });
  return listen({ listen: ['127.0.0.1:0'] }, (connection, session) => {
    session.established();
    web.emit('connection', connection);
  });
}
