// Each side sends: representative, (from the server) AUTH, random padding, a mark that shows where the padding ends,
// and a MAC that also covers the hour. The padding bounds are obfs4proxy's; those in the obfs4 text are wrong.
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { RandomBytes } from '../../clock.ts';
import { ProtocolError } from '../../errors.ts';
import type { Parser } from '../../parser.ts';
import { FRAME_OVERHEAD } from './frames.ts';
import { clientKeys, ephemeralKey, KEY_BYTES, serverKeys, type BridgeIdentity, type SessionKeys } from './ntor.ts';
import { SEED_BYTES } from './seeded-random.ts';

const MAX_HANDSHAKE_BYTES = 8192;
const MAC_BYTES = 16;
const AUTH_BYTES = 32;
const HOUR_MS = 3_600_000;

interface Layout {
  headBytes: number;
  minPadding: number;
  maxPadding: number;
}

// The seed frame goes out with the server's message, so both sides' first writes have the same range of sizes.
const SEED_FRAME_BYTES = FRAME_OVERHEAD + SEED_BYTES;
const REQUEST: Layout = { headBytes: KEY_BYTES, minPadding: AUTH_BYTES + SEED_FRAME_BYTES, maxPadding: 8128 };
const REPLY: Layout = { headBytes: KEY_BYTES + AUTH_BYTES, minPadding: 0, maxPadding: 8096 - SEED_FRAME_BYTES };

export interface ClientHandshake {
  request: Buffer;
  parseReply: Parser<SessionKeys>;
}

/** A request from someone who knows the bridge's cert. It may yet be a replay: `mac` is what to remember it by. */
export interface VerifiedRequest {
  representative: Buffer;
  hour: number;
  mac: Buffer;
}

export function startHandshake(bridge: BridgeIdentity, now: number, random: RandomBytes): ClientHandshake {
  const own = ephemeralKey(random);
  const hour = Math.floor(now / HOUR_MS);
  return {
    request: encodeMessage(bridge, REQUEST, own.representative, hour, random),
    parseReply(bytes) {
      const reply = parseMessage(bridge, REPLY, bytes, [hour]);
      if (!reply) return undefined;
      const keys = clientKeys(bridge, own, bytes.subarray(0, KEY_BYTES));
      if (!timingSafeEqual(keys.auth, bytes.subarray(KEY_BYTES, REPLY.headBytes))) {
        throw new ProtocolError('OBFS4_BAD_AUTH', 'the bridge does not hold the key in its cert');
      }
      return { value: keys, length: reply.length };
    },
  };
}

/** A client's clock may be an hour out either way. */
export function requestParser(bridge: BridgeIdentity, now: number): Parser<VerifiedRequest> {
  const hour = Math.floor(now / HOUR_MS);
  return (bytes) => {
    const request = parseMessage(bridge, REQUEST, bytes, [hour, hour - 1, hour + 1]);
    if (!request) return undefined;
    const { length } = request;
    const mac = bytes.subarray(length - MAC_BYTES, length);
    return { value: { representative: bytes.subarray(0, KEY_BYTES), hour: request.hour, mac }, length };
  };
}

export function answerRequest(
  bridge: BridgeIdentity & { privateKey: Buffer },
  request: VerifiedRequest,
  random: RandomBytes,
): { reply: Buffer; keys: SessionKeys } {
  const own = ephemeralKey(random);
  const keys = serverKeys(bridge, own, request.representative);
  const head = Buffer.concat([own.representative, keys.auth]);
  return { reply: encodeMessage(bridge, REPLY, head, request.hour, random), keys };
}

function macOf({ publicKey, nodeId }: BridgeIdentity, bytes: Buffer, hour: number | '' = ''): Buffer {
  const hmac = createHmac('sha256', Buffer.concat([publicKey, nodeId]));
  return hmac.update(bytes).update(String(hour)).digest().subarray(0, MAC_BYTES);
}

function encodeMessage(
  bridge: BridgeIdentity,
  layout: Layout,
  head: Buffer,
  hour: number,
  random: RandomBytes,
): Buffer {
  const padding = layout.minPadding + (random(6).readUIntBE(0, 6) % (layout.maxPadding - layout.minPadding + 1));
  const marked = Buffer.concat([head, random(padding), macOf(bridge, head.subarray(0, KEY_BYTES))]);
  return Buffer.concat([marked, macOf(bridge, marked, hour)]);
}

function parseMessage(
  bridge: BridgeIdentity,
  { headBytes, minPadding }: Layout,
  bytes: Buffer,
  hours: readonly number[],
): { hour: number; length: number } | undefined {
  if (bytes.length < headBytes + minPadding + 2 * MAC_BYTES) return undefined;
  const searched = bytes.subarray(0, Math.min(bytes.length, MAX_HANDSHAKE_BYTES) - MAC_BYTES);
  const mark = searched.indexOf(macOf(bridge, bytes.subarray(0, KEY_BYTES)), headBytes + minPadding);
  if (mark < 0) {
    if (bytes.length < MAX_HANDSHAKE_BYTES) return undefined;
    throw new ProtocolError('OBFS4_NO_MARK', 'this is not an obfs4 handshake for this cert');
  }
  const length = mark + 2 * MAC_BYTES;
  const [marked, mac] = [bytes.subarray(0, length - MAC_BYTES), bytes.subarray(length - MAC_BYTES, length)];
  // Every hour is tried, so that the time taken does not tell which one matched.
  const [hour] = hours.filter((each) => timingSafeEqual(mac, macOf(bridge, marked, each)));
  if (hour !== undefined) return { hour, length };
  throw new ProtocolError('OBFS4_BAD_MAC', 'the obfs4 handshake was changed, or is over an hour out', {
    hint: 'check both clocks',
  });
}
