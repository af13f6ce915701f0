// What TLVs mean (spec 2.2.1 to 2.2.8, and the clouds' own).
import { isUtf8 } from 'node:buffer';
import { joinTlvs, splitTlvs, SSL_HEAD_BYTES, TlvType, type Tlv } from './tlv-framing.ts';

export interface ProxyTlvs {
  /** The header has a CRC32C. One that was read has been checked; set this to have one written. */
  checksum?: boolean | undefined;
  alpn?: string | undefined;
  /** The host name that the client asked for, usually its SNI. */
  authority?: string | undefined;
  /** At most 128 bytes. */
  uniqueId?: Buffer | undefined;
  ssl?: ProxySsl | undefined;
  netns?: string | undefined;
  awsVpcEndpointId?: string | undefined;
  azureLinkId?: number | undefined;
  gcpPscConnectionId?: bigint | undefined;
  /** The size of a NOOP's value. */
  padding?: number | undefined;
  /** Unknown types, repeats, and values that do not fit their type, in the order they came. */
  other?: Tlv[] | undefined;
}

export interface ProxySsl {
  /** The client connected over TLS. */
  tls: boolean;
  certificateInConnection: boolean;
  certificateInSession: boolean;
  /** As sent. HAProxy sends 0, for success, even when there was no certificate: go by `verified`. */
  verifyResult: number;
  /** There was a client certificate, and it was verified. This follows from the fields above, and is never written. */
  verified?: boolean | undefined;
  version?: string | undefined;
  /** From the client's certificate, verified or not. */
  commonName?: string | undefined;
  cipher?: string | undefined;
  /** This and `keyAlgorithm` describe the sender's own certificate. */
  signatureAlgorithm?: string | undefined;
  keyAlgorithm?: string | undefined;
  group?: string | undefined;
  signatureScheme?: string | undefined;
  /** In DER. */
  clientCertificate?: Buffer | undefined;
  other?: Tlv[] | undefined;
}

interface Format<T> {
  /** `undefined` for a value that does not fit. */
  decode(value: Buffer): T | undefined;
  encode(value: T): Buffer;
}

type Fields<T> = { [Key in keyof T]?: readonly [type: number, format: Format<NonNullable<T[Key]>>] };
type Field = readonly [key: string, readonly [type: number, format: Format<unknown>]];

const fieldsOf = <T>(fields: Fields<T>): Field[] => Object.entries(fields) as Field[];

const ClientFlag = { tls: 0x01, certificateInConnection: 0x02, certificateInSession: 0x04 } as const;
const VENDOR_SUBTYPE = 0x01;

// Values are copied, since a header outlives the read that it came in.
const opaque: Format<Buffer> = { decode: (value) => Buffer.from(value), encode: (value) => value };

const latin1: Format<string> = {
  decode: (value) => value.toString('latin1'),
  encode: (value) => Buffer.from(value, 'latin1'),
};

const utf8: Format<string> = {
  decode: (value) => (isUtf8(value) ? value.toString() : undefined),
  encode: (value) => Buffer.from(value),
};

const awsEndpointId: Format<string> = {
  decode(value) {
    const id = value.toString('latin1', 1);
    return value[0] === VENDOR_SUBTYPE && /^[a-z\d-]*$/i.test(id) ? id : undefined;
  },
  encode: (id) => Buffer.concat([Buffer.of(VENDOR_SUBTYPE), Buffer.from(id)]),
};

// Little-endian, unlike everything else in the header.
const azureLinkId: Format<number> = {
  decode: (value) => (value.length === 5 && value[0] === VENDOR_SUBTYPE ? value.readUInt32LE(1) : undefined),
  encode(id) {
    const value = Buffer.alloc(5, VENDOR_SUBTYPE);
    value.writeUInt32LE(id, 1);
    return value;
  },
};

const uint64: Format<bigint> = {
  decode: (value) => (value.length === 8 ? value.readBigUInt64BE() : undefined),
  encode(id) {
    const value = Buffer.alloc(8);
    value.writeBigUInt64BE(id);
    return value;
  },
};

const SSL_FIELDS = fieldsOf<ProxySsl>({
  version: [0x21, utf8],
  commonName: [0x22, utf8],
  cipher: [0x23, utf8],
  signatureAlgorithm: [0x24, utf8],
  keyAlgorithm: [0x25, utf8],
  group: [0x26, utf8],
  signatureScheme: [0x27, utf8],
  clientCertificate: [0x28, opaque],
});

const ssl: Format<ProxySsl> = {
  decode(value) {
    const has = (flag: number): boolean => (value.readUInt8() & flag) !== 0;
    const verifyResult = value.readUInt32BE(1);
    return {
      tls: has(ClientFlag.tls),
      certificateInConnection: has(ClientFlag.certificateInConnection),
      certificateInSession: has(ClientFlag.certificateInSession),
      verifyResult,
      verified: verifyResult === 0 && has(ClientFlag.certificateInConnection | ClientFlag.certificateInSession),
      ...decodeFields(SSL_FIELDS, splitTlvs(value, SSL_HEAD_BYTES, value.length, true)),
    };
  },
  encode(fields) {
    const head = Buffer.alloc(SSL_HEAD_BYTES);
    head[0] =
      (fields.tls ? ClientFlag.tls : 0) |
      (fields.certificateInConnection ? ClientFlag.certificateInConnection : 0) |
      (fields.certificateInSession ? ClientFlag.certificateInSession : 0);
    head.writeUInt32BE(fields.verifyResult, 1);
    return Buffer.concat([head, joinTlvs(encodeFields(SSL_FIELDS, fields), true)]);
  },
};

const HEADER_FIELDS = fieldsOf<ProxyTlvs>({
  // First, where `encodeV2` fills it in.
  checksum: [TlvType.crc32c, { decode: () => true, encode: () => Buffer.alloc(4) }],
  alpn: [TlvType.alpn, latin1],
  authority: [TlvType.authority, utf8],
  uniqueId: [TlvType.uniqueId, opaque],
  ssl: [TlvType.ssl, ssl],
  netns: [TlvType.netns, utf8],
  awsVpcEndpointId: [TlvType.aws, awsEndpointId],
  azureLinkId: [TlvType.azure, azureLinkId],
  gcpPscConnectionId: [TlvType.gcp, uint64],
  padding: [TlvType.noop, { decode: ({ length }) => length, encode: (length) => Buffer.alloc(length) }],
});

/** The first value that fits a field fills it. */
function decodeFields(fields: readonly Field[], tlvs: readonly Tlv[]): object {
  const decoded: { [key: string]: unknown; other?: Tlv[] } = {};
  for (const { type, value } of tlvs) {
    const [key, field] = fields.find(([name, [wanted]]) => wanted === type && !(name in decoded)) ?? [];
    const typed = field?.[1].decode(value);
    if (key !== undefined && typed !== undefined) decoded[key] = typed;
    else (decoded.other ??= []).push({ type, value: Buffer.from(value) });
  }
  return decoded;
}

function encodeFields(fields: readonly Field[], values: { other?: Tlv[] | undefined }): Tlv[] {
  const typed = fields.flatMap(([key, [type, format]]) => {
    const value = (values as Record<string, unknown>)[key];
    return value === undefined || value === false ? [] : [{ type, value: format.encode(value) }];
  });
  return [...typed, ...(values.other ?? [])];
}

export function decodeTlvs(tlvs: readonly Tlv[]): ProxyTlvs {
  return decodeFields(HEADER_FIELDS, tlvs);
}

export function encodeTlvs(tlvs: ProxyTlvs): Buffer {
  return joinTlvs(encodeFields(HEADER_FIELDS, tlvs));
}
