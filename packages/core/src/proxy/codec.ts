import type { Parsed } from '../parser.ts';
import { cannotEncode, type OutgoingProxyHeader, type ProxyHeader, type ProxyParseOptions } from './header.ts';
import { encodeV1, parseV1 } from './v1.ts';
import { encodeV2, parseV2, SIGNATURE } from './v2.ts';

/** A `Parser` for a header of either version. It throws at the first byte that rules a header out. */
export function parseProxyHeader(bytes: Buffer, options: ProxyParseOptions = {}): Parsed<ProxyHeader> | undefined {
  return bytes[0] === SIGNATURE[0] ? parseV2(bytes, options) : parseV1(bytes, options);
}

/** Send the result in one write: HAProxy drops a header that arrives in two. */
export function encodeProxyHeader(header: OutgoingProxyHeader): Buffer {
  if (!header.source !== !header.destination) throw cannotEncode('a source and a destination go together');
  if (header.version === 1) return encodeV1(header);
  if (header.version === 2) return encodeV2(header);
  throw cannotEncode('the version is neither 1 nor 2');
}
