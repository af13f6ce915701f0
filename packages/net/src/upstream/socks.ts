import { formatAddress, ProtocolError, type HostPort } from '@wayleave/core';
import * as socks from '@wayleave/core/socks';
import type { Connection } from '../connection.ts';
import { readMessage } from '../handshake.ts';
import { credentialsRefused, type UpstreamProxy } from './proxy-url.ts';

const { Socks5Method, Socks5Reply } = socks;

export async function socks5Connect(connection: Connection, target: HostPort, proxy: UpstreamProxy): Promise<void> {
  const { credentials } = proxy;
  connection.write(
    socks.encodeSocks5Greeting(credentials ? [Socks5Method.none, Socks5Method.password] : [Socks5Method.none]),
  );
  const method = await readMessage(connection, socks.parseSocks5Choice);
  if (method === Socks5Method.password && credentials) {
    const { user, password } = credentials;
    connection.write(socks.encodeSocks5Credentials({ user: Buffer.from(user), password: Buffer.from(password) }));
    if (!(await readMessage(connection, socks.parseSocks5Verdict))) throw credentialsRefused(proxy);
  } else if (method !== Socks5Method.none) {
    if (!credentials) throw credentialsRefused(proxy);
    throw new ProtocolError('PROXY_AUTH_FAILED', 'the proxy takes no password from us', {
      hint: 'it may want GSSAPI, which we lack, or may not serve this address',
    });
  }
  await socks5Request(connection, target);
}

/** The CONNECT request and its reply, once a method has been agreed. */
export async function socks5Request(connection: Connection, target: HostPort): Promise<void> {
  connection.write(socks.encodeSocks5Message({ code: socks.SOCKS5_CONNECT, address: target }));
  const { code } = await readMessage(connection, socks.parseSocks5Message);
  if (code === Socks5Reply.succeeded) return;
  const name = Object.entries(Socks5Reply).find(([, value]) => value === code)?.[0];
  throw proxyRefused(target, name?.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`) ?? `reply ${code}`);
}

export async function socks4aConnect(connection: Connection, target: HostPort, proxy: UpstreamProxy): Promise<void> {
  connection.write(socks.encodeSocks4aRequest(target, proxy.credentials?.user ?? ''));
  const status = await readMessage(connection, socks.parseSocks4Reply);
  if (status !== socks.SOCKS4_GRANTED) throw proxyRefused(target, `reply ${status}`);
}

export function proxyRefused(target: HostPort, reason: string): ProtocolError {
  return new ProtocolError('PROXY_REFUSED', `the proxy did not connect to ${formatAddress(target)}: ${reason}`, {
    hint: 'check the target, and what the proxy allows',
  });
}
