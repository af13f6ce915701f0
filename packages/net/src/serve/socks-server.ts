import { codeOf, isValidHost, ProtocolError, type HostPort } from '@wayleave/core';
import * as socks from '@wayleave/core/socks';
import type { Connection, Dialer } from '../connection.ts';
import { closeWith, readMessage } from '../handshake.ts';
import type { Session } from './session.ts';

const { Socks5Method, Socks5Reply } = socks;

const REPLY_FOR_CODE: Record<string, number> = {
  ECONNREFUSED: Socks5Reply.connectionRefused,
  EHOSTUNREACH: Socks5Reply.hostUnreachable,
  ENOTFOUND: Socks5Reply.hostUnreachable,
  BAD_ADDRESS: Socks5Reply.hostUnreachable,
  ENETUNREACH: Socks5Reply.networkUnreachable,
  TIMEOUT: Socks5Reply.ttlExpired,
  TARGET_FORBIDDEN: Socks5Reply.notAllowed,
  SOCKS_BAD_COMMAND: Socks5Reply.commandNotSupported,
  SOCKS_BAD_ADDRESS_TYPE: Socks5Reply.addressTypeNotSupported,
};

const reply = (code: number): Buffer => socks.encodeSocks5Message({ code, address: { host: '0.0.0.0', port: 0 } });

/** Reads the client's greeting, and answers with the first of `methods` that it offers. */
export async function chooseSocks5Method(connection: Connection, methods: readonly number[]): Promise<number> {
  const offered = await readMessage(connection, socks.parseSocks5Greeting);
  const method = methods.find((each) => offered.includes(each));
  if (method === undefined) {
    await closeWith(connection, socks.encodeSocks5Choice(Socks5Method.unacceptable));
    throw new ProtocolError('SOCKS_NO_METHOD', 'the client offers no SOCKS5 method that is served here');
  }
  connection.write(socks.encodeSocks5Choice(method));
  return method;
}

/** Once a method is agreed: reads the request, dials, tells the client how that went, and pumps. */
export async function forwardSocks5Request(session: Session, dial: Dialer): Promise<void> {
  let onward: Connection;
  try {
    onward = await session.dial(dial, await readTarget(session.connection));
  } catch (error) {
    session.report(error);
    return closeWith(session.connection, reply(REPLY_FOR_CODE[codeOf(error) ?? ''] ?? Socks5Reply.generalFailure));
  }
  session.connection.write(reply(Socks5Reply.succeeded));
  return session.pump(onward);
}

async function readTarget(connection: Connection): Promise<HostPort> {
  const { code, address } = await readMessage(connection, socks.parseSocks5Message);
  if (code !== socks.SOCKS5_CONNECT) throw new ProtocolError('SOCKS_BAD_COMMAND', 'only CONNECT is served here');
  if (!isValidHost(address.host)) throw new ProtocolError('BAD_ADDRESS', 'the SOCKS5 target is not a host name');
  return address;
}
