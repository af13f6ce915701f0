import { formatAddress, type HostPort } from '@wayleave/core';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import type { Connection } from '../connection.ts';
import { readMessage } from '../handshake.ts';
import { credentialsRefused, type UpstreamProxy } from './proxy-url.ts';
import { proxyRefused } from './socks.ts';

export async function httpConnect(connection: Connection, target: HostPort, proxy: UpstreamProxy): Promise<void> {
  const authority = formatAddress(target);
  const { credentials } = proxy;
  const basic = credentials && `Basic ${Buffer.from(`${credentials.user}:${credentials.password}`).toString('base64')}`;
  connection.write(formatHead(`CONNECT ${authority} HTTP/1.1`, { Host: authority, 'Proxy-Authorization': basic }));
  const { status, reason } = await readMessage(connection, parseResponseHead);
  // tinyproxy answers wrong credentials with 401.
  if (status === 407 || status === 401) throw credentialsRefused(proxy);
  if (status < 200 || status > 299) throw proxyRefused(target, `${status} ${reason.slice(0, 80)}`);
}
