// The cells of an introduction point (rend-spec-v3 3.1 and 3.2).
import type { ByteReader } from '../../byte-reader.ts';
import { ProtocolError } from '../../errors.ts';
import { secretsEqual } from '../../secrets.ts';
import { consensusParam, MAX_PARAM, type ConsensusParams } from '../consensus-params.ts';
import { isEdSigned } from '../keys.ts';
import { hash, join, malformed, readerOf, readExtensions, repeat, u16, u32, u8 } from '../wire.ts';

const ED25519_KEY = 2;
const SIGNATURE_PREFIX = 'Tor establish-intro cell v1';
const RATE_LIMIT_EXTENSION = 1;
const RateLimitField = { rate: 1, burst: 2 };

export const IntroduceStatus = { relayed: 0, unknownService: 1, malformed: 2 } as const;

/** In introductions a second. */
export type IntroductionLimit = { rate: number; burst: number } | 'none';

export interface EstablishIntro {
  authKey: Buffer;
  /** What the service asks for (HSIntro=5). Without it, the consensus decides. */
  limit: IntroductionLimit | undefined;
}

/** Checks that the cell was made for the circuit with this nonce, by the holder of the key that it names. */
export function verifyEstablishIntro(data: Buffer, nonce: Buffer): EstablishIntro {
  const reader = readerOf(data, 'the ESTABLISH_INTRO cell');
  const authKey = readAuthKey(reader);
  const limit = readExtensions(reader).get(RATE_LIMIT_EXTENSION);
  const mac = hash('sha3-256', u32(0), u32(nonce.length), nonce, data.subarray(0, reader.offset));
  const isBound = secretsEqual(reader.take(32), mac);
  const signed = join(SIGNATURE_PREFIX, data.subarray(0, reader.offset));
  if (isBound && isEdSigned(authKey, signed, reader.take(reader.u16be()))) {
    return { authKey, limit: limit && decodeLimit(limit) };
  }
  throw new ProtocolError('TOR_BAD_INTRODUCTION', 'ESTABLISH_INTRO is badly signed, or made for another circuit');
}

/** Gives the key of the service that is wanted. The rest is encrypted for that service. */
export function decodeIntroduce1(data: Buffer): Buffer {
  const reader = readerOf(data, 'the INTRODUCE1 cell');
  const isLegacy = reader.take(20).some(Boolean);
  const authKey = readAuthKey(reader);
  readExtensions(reader);
  if (isLegacy || reader.remaining === 0) throw malformed('the INTRODUCE1 cell');
  return authKey;
}

export const encodeIntroduceAck = (status: number): Buffer => join(u16(status), u8(0));

/** For a service that has asked for nothing. */
export function usualIntroductionLimit(params: ConsensusParams): IntroductionLimit {
  const param = (name: string, usual: number): number =>
    consensusParam(params, `HiddenServiceEnableIntroDoS${name}`, usual, 0);
  return param('Defense', 0) === 0 ? 'none' : { rate: param('RatePerSec', 25), burst: param('BurstPerSec', 200) };
}

function readAuthKey(reader: ByteReader): Buffer {
  if (reader.u8() !== ED25519_KEY || reader.u16be() !== 32) throw malformed("an onion service's introduction key");
  return reader.take(32);
}

/** Values that make no sense switch the limit off, as a zero does. */
function decodeLimit(extension: Buffer): IntroductionLimit {
  const reader = readerOf(extension, 'the rate limit of an introduction point');
  const fields = new Map(repeat(reader.u8(), () => [reader.u8(), Number(reader.take(8).readBigUInt64BE())] as const));
  const [rate = 0, burst = 0] = [fields.get(RateLimitField.rate), fields.get(RateLimitField.burst)];
  return rate > 0 && rate <= burst && burst <= MAX_PARAM ? { rate, burst } : 'none';
}
