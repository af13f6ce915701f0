// One request and one reply for each connection, each a 32-bit big-endian length and then plain MessagePack.
import { ProtocolError, type Parser } from '@wayleave/core';
import { Packr } from 'msgpackr/pack';
import { Unpackr } from 'msgpackr/unpack';
import * as z from 'zod/mini';

export const MAX_LISTED_CONNECTIONS = 20_000;
const MAX_REQUEST_BYTES = 1024;
export const MAX_REPLY_BYTES = 16 * 1024 * 1024;
const LENGTH_BYTES = 4;

const request = z.discriminatedUnion('request', [
  /** `connections` is how many to list, those that moved the most bytes first. */
  z.object({ request: z.literal('status'), connections: z.int().check(z.minimum(0)) }),
  z.object({ request: z.literal('close'), id: z.string() }),
]);

const connection = z.object({
  id: z.string(),
  client: z.nullable(z.string()),
  details: z.record(z.string(), z.string()),
  ageMs: z.number(),
  received: z.number(),
  sent: z.number(),
});

const supervisedRole = z.object({
  name: z.string(),
  command: z.string(),
  state: z.string(),
  pid: z.nullable(z.number()),
  restarts: z.number(),
  uses: z.array(z.string()),
});

const status = z.object({
  command: z.string(),
  pid: z.number(),
  state: z.string(),
  /** While it is waiting: for what, and why. */
  problem: z.optional(z.string()),
  uptimeMs: z.number(),
  memoryBytes: z.number(),
  addresses: z.array(z.string()),
  admin: z.nullable(z.string()),
  targets: z.array(z.string()),
  open: z.number(),
  accepted: z.number(),
  received: z.number(),
  sent: z.number(),
  errors: z.record(z.string(), z.number()),
  readings: z.record(z.string(), z.nullable(z.number())),
  connections: z.array(connection),
  roles: z.array(supervisedRole),
});

export type ControlRequest = z.infer<typeof request>;
export type ConnectionStatus = z.infer<typeof connection>;
export type DaemonStatus = z.infer<typeof status>;

// The defaults write extensions that only msgpackr reads.
const packr = new Packr({ useRecords: false, variableMapSize: true });

export function encodeMessage(message: ControlRequest | DaemonStatus | { closed: boolean }): Buffer {
  const body = packr.pack(message);
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(body.length);
  return Buffer.concat([length, body]);
}

function parserOf<T>(shape: z.ZodMiniType<T>, maxBytes: number): Parser<T> {
  return (bytes) => {
    if (bytes.length < LENGTH_BYTES) return undefined;
    const length = LENGTH_BYTES + bytes.readUInt32BE();
    if (length > maxBytes) throw new ProtocolError('CONTROL_TOO_LARGE', `a control message is over ${maxBytes} bytes`);
    if (bytes.length < length) return undefined;
    try {
      const unpackr = new Unpackr({ useRecords: false, structuredClone: false, int64AsType: 'number' });
      return { value: shape.parse(unpackr.unpack(bytes.subarray(LENGTH_BYTES, length))), length };
    } catch (cause) {
      throw new ProtocolError('CONTROL_MALFORMED', 'not a control message of this version', { cause });
    }
  };
}

export const parseRequest = parserOf(request, MAX_REQUEST_BYTES);
export const parseStatusReply = parserOf(status, MAX_REPLY_BYTES);
export const parseCloseReply = parserOf(z.object({ closed: z.boolean() }), MAX_REQUEST_BYTES);
