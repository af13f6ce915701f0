import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { codeOf, formatIp, parseUnmappedIp, ProtocolError, UsageError, exactly } from '@wayleave/core';
import type { Address, HostPort } from '@wayleave/core';
import * as pt from '@wayleave/core/pt';
import { dialWithHandshake, readMessage, type Connection, type Hop } from '@wayleave/net';

/** Tells tor's Extended ORPort, which is the hop's target, the transport and the address of each client. */
export function extOrPort(cookieFile: string, transport: string): Hop {
  return (below) => async (target, options) => {
    // tor may write the file only after it has started us, and writes a new one each time it starts.
    const key = pt.parseAuthCookie(await readCookie(cookieFile));
    return dialWithHandshake(below, target, options, async (connection) => {
      await authenticate(connection, key);
      connection.write(pt.encodeClientRecords(transport, ipAddressOf(options?.client?.remote)));
      if (await readMessage(connection, pt.parseExtOrVerdict)) return connection;
      throw new ProtocolError('EXT_OR_DENIED', 'the Extended ORPort refused the client');
    });
  };
}

function readCookie(path: string): Promise<Buffer> {
  return readFile(path).catch((cause: unknown) => {
    const hint = 'check that tor is running, and that this user may read its cookie';
    throw new UsageError('EXT_OR_BAD_COOKIE', `cannot read ${path}: ${codeOf(cause)}`, { cause, hint });
  });
}

async function authenticate(connection: Connection, key: Buffer): Promise<void> {
  if (!(await readMessage(connection, pt.parseAuthTypes, 256)).includes(pt.EXT_OR_SAFE_COOKIE)) {
    throw new ProtocolError('EXT_OR_AUTH_FAILED', 'the Extended ORPort does not offer cookie authentication');
  }
  const nonce = randomBytes(pt.EXT_OR_NONCE_BYTES);
  connection.write(Buffer.concat([Buffer.of(pt.EXT_OR_SAFE_COOKIE), nonce]));
  connection.write(pt.answerChallenge(key, nonce, await readMessage(connection, exactly(pt.EXT_OR_CHALLENGE_BYTES))));
  const [accepted] = await readMessage(connection, exactly(1));
  if (accepted !== 1) throw new ProtocolError('EXT_OR_AUTH_FAILED', 'the Extended ORPort refused the cookie');
}

/** tor closes the connection on anything else. */
function ipAddressOf(address: Address | undefined): HostPort | undefined {
  if (!address || 'path' in address) return undefined;
  const ip = parseUnmappedIp(address.host.replace(/%.*/, ''));
  return ip && { host: formatIp(ip), port: address.port || 1 };
}
