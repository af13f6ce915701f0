// The Extended ORPort (tor's ext-orport-spec): cookie authentication, then records that say who the client is.
import { createHmac } from 'node:crypto';
import { formatAddress, type HostPort } from '../address.ts';
import { ProtocolError, UsageError } from '../errors.ts';
import type { Parsed } from '../parser.ts';
import { secretsEqual } from '../secrets.ts';

export const EXT_OR_SAFE_COOKIE = 1;
export const EXT_OR_NONCE_BYTES = 32;
/** The server's hash, then its nonce. */
export const EXT_OR_CHALLENGE_BYTES = 64;
const ExtOrCommand = { done: 0, userAddress: 1, transport: 2, okay: 0x1000, deny: 0x1001 } as const;

const COOKIE_HEADER = '! Extended ORPort Auth Cookie !\n';
const HASH_BYTES = 32;

/** Gives the key. */
export function parseAuthCookie(file: Buffer): Buffer {
  if (file.length === 64 && file.toString('latin1', 0, 32) === COOKIE_HEADER) return file.subarray(32);
  throw new UsageError('EXT_OR_BAD_COOKIE', 'the cookie file is not an Extended ORPort cookie', {
    hint: "name tor's extended_orport_auth_cookie",
  });
}

export function parseAuthTypes(bytes: Buffer): Parsed<number[]> | undefined {
  const end = bytes.indexOf(0);
  return end < 0 ? undefined : { value: [...bytes.subarray(0, end)], length: end + 1 };
}

/** Checks that the server knows the key too, and gives our own proof. */
export function answerChallenge(key: Buffer, ownNonce: Buffer, challenge: Buffer): Buffer {
  const hash = (direction: string): Buffer => {
    const hmac = createHmac('sha256', key).update(`ExtORPort authentication ${direction} hash`);
    return hmac.update(ownNonce).update(challenge.subarray(HASH_BYTES)).digest();
  };
  if (secretsEqual(hash('server-to-client'), challenge.subarray(0, HASH_BYTES))) return hash('client-to-server');
  throw new ProtocolError('EXT_OR_AUTH_FAILED', 'the Extended ORPort has another cookie', {
    hint: 'check that the cookie file belongs to the tor on that port',
  });
}

export function encodeClientRecords(transport: string, client: HostPort | undefined): Buffer {
  const record = (command: number, text: string): Buffer => {
    const bytes = Buffer.from(`\0\0\0\0${text}`);
    bytes.writeUInt16BE(command);
    bytes.writeUInt16BE(bytes.length - 4, 2);
    return bytes;
  };
  return Buffer.concat([
    ...(client ? [record(ExtOrCommand.userAddress, formatAddress(client))] : []),
    record(ExtOrCommand.transport, transport),
    record(ExtOrCommand.done, ''),
  ]);
}

/** Skips records that it does not know. True if the server takes the client. */
export function parseExtOrVerdict(bytes: Buffer): Parsed<boolean> | undefined {
  for (let start = 0; start + 4 <= bytes.length;) {
    const command = bytes.readUInt16BE(start);
    start += 4 + bytes.readUInt16BE(start + 2);
    const decides = command === ExtOrCommand.okay || command === ExtOrCommand.deny;
    if (decides && start <= bytes.length) return { value: command === ExtOrCommand.okay, length: start };
  }
  return undefined;
}
