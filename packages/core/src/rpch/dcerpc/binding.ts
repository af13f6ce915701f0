// Bind, alter context and their answers (C706 12.6.4).
import { ByteReader } from '../../byte-reader.ts';
import { UsageError } from '../../errors.ts';
import { u16, u32 } from '../little-endian.ts';
import { encodePdu, HEADER_BYTES, PduFlag, pduCallId, pduType, PduType } from '../pdu.ts';

/** An interface or a transfer syntax. */
export interface Syntax {
  uuid: string;
  major: number;
  minor: number;
}

const NDR: Syntax = { uuid: '8a885d04-1ceb-11c9-9fe8-08002b104860', major: 2, minor: 0 };
const SYNTAX_BYTES = 20;

/** What Windows and most other clients offer. It fits the smallest receive window. */
export const FRAGMENT_BYTES = 4280;

export const BindRefusal = { unspecified: 0, temporaryCongestion: 1, localLimit: 2, authenticationType: 8 } as const;
export const ContextRefusal = { unknownInterface: 1, unknownTransferSyntax: 2, localLimit: 3 } as const;
const PROVIDER_REJECTION = 2;

/** The first three groups of a UUID travel little-endian. */
function swapGroups(uuid: Buffer): Buffer {
  const swapped = Buffer.from(uuid);
  swapped.subarray(0, 4).swap32();
  swapped.subarray(4, 8).swap16();
  return swapped;
}

export function encodeSyntax({ uuid, major, minor }: Syntax): Buffer {
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(uuid)) throw new UsageError('BAD_UUID', `"${uuid}" is no UUID`);
  return Buffer.concat([swapGroups(Buffer.from(uuid.replaceAll('-', ''), 'hex')), u16(major), u16(minor)]);
}

function readSyntax(reader: ByteReader): Syntax {
  const hex = swapGroups(reader.take(16)).toString('hex');
  return {
    uuid: hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
    major: reader.u16le(),
    minor: reader.u16le(),
  };
}

export function bodyOf(pdu: Buffer): ByteReader {
  const reader = new ByteReader(pdu, 'RPC_MALFORMED', 'an RPC PDU');
  reader.take(HEADER_BYTES);
  return reader;
}

/** True if a server that has `offered` can serve a client that wants `wanted`. */
export function satisfies(offered: Syntax, wanted: Syntax): boolean {
  return offered.uuid.toLowerCase() === wanted.uuid && offered.major === wanted.major && offered.minor >= wanted.minor;
}

export interface Bind {
  /** The longest fragment that the client takes. */
  maxReceive: number;
  group: number;
  contexts: { id: number; wanted: Syntax; offersNdr: boolean }[];
}

export function encodeBind(callId: number, wanted: Syntax): Buffer {
  const context = [u16(0), u16(1), encodeSyntax(wanted), encodeSyntax(NDR)];
  const body = [u16(FRAGMENT_BYTES), u16(FRAGMENT_BYTES), u32(0, 1), ...context];
  return encodePdu(PduType.bind, PduFlag.whole | PduFlag.concurrent, callId, body);
}

/** Alter context has the same body. */
export function decodeBind(pdu: Buffer): Bind {
  const reader = bodyOf(pdu);
  const [, maxReceive, group] = [reader.u16le(), reader.u16le(), reader.u32le()];
  const contexts = Array.from({ length: reader.u32le() & 0xff }, () => {
    const [id, count, wanted] = [reader.u16le(), reader.u16le() & 0xff, readSyntax(reader)];
    const transfers = Array.from({ length: count }, () => readSyntax(reader));
    return { id, wanted, offersNdr: transfers.some((each) => satisfies(NDR, each)) };
  });
  return { maxReceive, group, contexts };
}

export interface BindAnswer {
  maxFragment: number;
  group: number;
  /** For each context, a `ContextRefusal` or nothing. */
  refusals: readonly (number | undefined)[];
  flags?: number;
}

/** Answers a bind or an alter context. */
export function encodeBindAck(asked: Buffer, { maxFragment, group, refusals, flags = 0 }: BindAnswer): Buffer {
  const results = refusals.flatMap((refusal) =>
    refusal === undefined
      ? [u32(0), encodeSyntax(NDR)]
      : [u16(PROVIDER_REJECTION), u16(refusal), Buffer.alloc(SYNTAX_BYTES)],
  );
  const type = pduType(asked) === PduType.bind ? PduType.bindAck : PduType.alterContextResponse;
  // The zero is an empty secondary address and its padding.
  const body = [u16(maxFragment), u16(maxFragment), u32(group, 0, refusals.length), ...results];
  return encodePdu(type, PduFlag.whole | flags, pduCallId(asked), body);
}

export function encodeBindNak(asked: Buffer, reason: number): Buffer {
  const versions = Buffer.from([1, 5, 0, 0, 0, 0]);
  return encodePdu(PduType.bindNak, PduFlag.whole, pduCallId(asked), [u16(reason), versions]);
}

/** What became of a bind with one context: accepted, or refused with a `BindRefusal`, or its context refused. */
export function decodeBindAnswer(pdu: Buffer): { accepted: boolean; bindRefusal?: number } {
  const reader = bodyOf(pdu);
  if (pduType(pdu) === PduType.bindNak) return { accepted: false, bindRefusal: reader.u16le() };
  if (pduType(pdu) !== PduType.bindAck) return { accepted: false };
  reader.take(8);
  reader.take(reader.u16le());
  reader.take(-reader.offset & 3);
  return { accepted: (reader.u32le() & 0xff) > 0 && reader.u16le() === 0 };
}
