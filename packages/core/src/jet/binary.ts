// The binary protocol: section 2.2.4. Each packet holds an HTTP head.
import { isUtf8 } from 'node:buffer';
import { formatHead, parseRequestHead, parseResponseHead, type HeaderFields } from '../http/head.ts';
import type { Parsed, Parser } from '../parser.ts';
import { badPacket, encodePacket, parsePacket } from './packet.ts';
import { formatJetPath, parseJetPath, type JetPath } from './path.ts';
import { REFUSAL_HEADER, type JetRefusal } from './refusal.ts';

export const JET_VERSION = 2;

/** The reference reads no more. */
const MAX_HEADER_FIELDS = 16;
const BLANK_LINE = Buffer.from('\r\n\r\n');

export interface JetRequest {
  version: number;
  host: string;
  /** Version 1, which came before the spec, has none. */
  path: JetPath | undefined;
}

export interface JetResponse {
  status: number;
  version: number;
  /** The relay that answered, where several stand behind one name. */
  instance: string | undefined;
  /** Why one of our relays refused. */
  refusal: string | undefined;
}

export function parseJetRequest(bytes: Buffer): Parsed<JetRequest> | undefined {
  const head = parseHeadInPacket(bytes, parseRequestHead);
  if (!head) return undefined;
  const { method, target, headers } = head.value;
  const version = versionOf(headers);
  const host = headers.get('host');
  const path = parseJetPath(target);
  if (method.toUpperCase() !== 'GET' || host === undefined) throw badPacket('it is not a GET with a Host');
  if (!path && !(version === 1 && headers.has('jet-method'))) throw badPacket('its path is not a JET path');
  return { value: { version, host, path }, length: head.length };
}

export function encodeJetRequest(path: JetPath, host: string): Buffer {
  return encodePacket(
    formatHead(`GET ${formatJetPath(path)} HTTP/1.1`, {
      Host: host,
      Connection: path.action === 'test' ? 'Close' : 'Keep-Alive',
      'Jet-Version': JET_VERSION,
    }),
  );
}

export function parseJetResponse(bytes: Buffer): Parsed<JetResponse> | undefined {
  const head = parseHeadInPacket(bytes, parseResponseHead);
  if (!head) return undefined;
  const { status, headers } = head.value;
  const [instance, refusal] = [headers.get('jet-instance'), headers.get(REFUSAL_HEADER.toLowerCase())];
  return { value: { status, version: versionOf(headers), instance, refusal }, length: head.length };
}

/** A refusal says version 2 as well, whatever was asked: peers cannot read a reply without it. */
export function encodeJetResponse(reply: { instance?: string | undefined; refusal?: JetRefusal } = {}): Buffer {
  const { instance, refusal } = reply;
  return encodePacket(
    formatHead(refusal?.statusLine ?? 'HTTP/1.1 200 OK', {
      'Jet-Version': JET_VERSION,
      'Jet-Instance': instance,
      [REFUSAL_HEADER]: refusal?.code,
    }),
  );
}

function parseHeadInPacket<T extends { headers: HeaderFields }>(
  bytes: Buffer,
  parseHead: Parser<T>,
): Parsed<T> | undefined {
  const packet = parsePacket(bytes);
  if (!packet) return undefined;
  // The packet's size already ends the head, so its blank line is optional.
  const head = isUtf8(packet.value) ? parseHead(Buffer.concat([packet.value, BLANK_LINE]))?.value : undefined;
  if (!head) throw badPacket('its payload is not text');
  if (head.headers.size > MAX_HEADER_FIELDS) throw badPacket(`it has over ${MAX_HEADER_FIELDS} header fields`);
  return { value: head, length: packet.length };
}

function versionOf(headers: HeaderFields): number {
  const version = headers.get('jet-version') ?? '';
  if (!/^\d{1,3}$/.test(version)) throw badPacket('it names no Jet-Version');
  return Number(version);
}
