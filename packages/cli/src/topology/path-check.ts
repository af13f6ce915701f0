import { randomBytes } from 'node:crypto';
import { codeOf, formatAddress, printable, ProtocolError, type Address } from '@wayleave/core';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import { readBody, responseFraming } from '@wayleave/core/internal';
import { dialTcp, dialWithHandshake, readMessage, type Connection } from '@wayleave/net';
import { ECHO_PATH } from './demo-service.ts';

const ECHO_BYTES = 1024 * 1024;
const SILENT_AFTER_MS = 3000;

/** Sends traffic to a local address, and says what that showed. It rejects if the path is broken. */
export type PathCheck = (address: Address) => Promise<string>;

function exchange<T>(address: Address, talk: (connection: Connection) => Promise<T>, timeoutMs?: number): Promise<T> {
  return dialWithHandshake(dialTcp, address, { timeoutMs }, async (connection) => {
    const result = await talk(connection);
    connection.resume().end();
    return result;
  });
}

export const checkDemoService: PathCheck = (address) =>
  exchange(address, async (connection) => {
    const sent = randomBytes(ECHO_BYTES);
    connection.write(formatHead(`POST ${ECHO_PATH} HTTP/1.0`, { 'Content-Length': sent.length }));
    connection.write(sent);
    const response = await readMessage(connection, parseResponseHead);
    const echoed = await readBody(connection, responseFraming(response), 2 * ECHO_BYTES);
    if (!echoed.equals(sent)) throw new ProtocolError('PATH_DAMAGES', 'what came back is not what was sent');
    return '1 MiB went there and back intact';
  });

/** A service of unknown protocol is asked directly first. If it answers there, it must answer over each path. */
export async function checkAgainst(service: Address): Promise<PathCheck> {
  const direct = await greetingOf(service, SILENT_AFTER_MS);
  return async (address) => {
    const greeting = await greetingOf(address, direct === undefined ? SILENT_AFTER_MS : undefined);
    if (greeting !== undefined) return `the service answered "${greeting}"`;
    if (direct === undefined) return 'it connects; the service answers no probe, here or directly';
    throw new ProtocolError('PATH_SILENT', `${formatAddress(service)} answers directly, but not over this path`);
  };
}

/** A harmless request that most protocols answer, if only with their banner or a complaint. */
async function greetingOf(address: Address, timeoutMs: number | undefined): Promise<string | undefined> {
  const firstRead = (connection: Connection): Promise<Buffer> => {
    connection.write(formatHead('HEAD / HTTP/1.0'));
    return readMessage(connection, (bytes) => ({ value: bytes, length: 0 }));
  };
  try {
    const bytes = await exchange(address, firstRead, timeoutMs);
    return printable(bytes.toString('latin1', 0, 60).replace(/\r?\n.*/s, ''));
  } catch (error) {
    if (codeOf(error) === 'TIMEOUT' || codeOf(error) === 'CLOSED_SILENTLY') return undefined;
    throw error;
  }
}
