import { createServer } from 'node:http';
import type { ProxyHeader } from '@wayleave/core/proxy';
import { acceptProxyProtocol, proxyInfoOf } from '@wayleave/proxyproto';
import { run, serve, type TestAddress } from '@wayleave/testkit';
import { start, type Role } from '../role.ts';

export interface WebService extends TestAddress {
  /** Of each connection, with or without a request. */
  headers: ProxyHeader[];
  refusals: Error[];
}

/** A web server behind the library, which answers with the client's address as Node shows it. */
export async function webService(): Promise<WebService> {
  const headers: ProxyHeader[] = [];
  const refusals: Error[] = [];
  const server = createServer(({ socket }, response) => response.end(socket.remoteAddress));
  server.on('connection', (socket) => {
    const info = proxyInfoOf(socket);
    if (info) headers.push(info.header);
  });
  acceptProxyProtocol(server, { trusted: ['127.0.0.1'], onError: (error) => refusals.push(error) });
  return { ...(await serve(server)), headers, refusals };
}

/** `wayleave proxyproto`, with its flags as one line. */
export function proxyproto(flags: string): Promise<Role> {
  return start(['proxyproto', ...words(flags)]);
}

/** The body, or curl's complaint. */
export async function curl(line: string): Promise<string> {
  const { stdout, stderr } = await run('curl', ['--silent', '--show-error', '--globoff', ...words(line)]);
  return stdout + stderr;
}

export function words(line: string): string[] {
  return line.trim().split(/\s+/);
}
