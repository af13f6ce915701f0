// The JSON inside the frames "open" and "notice". Fields and notices that a later version adds are ignored.
import { formatAddress, type HostPort } from '../../address.ts';
import { JsonFields } from '../json-fields.ts';
import { readIpAndPort } from '../service-messages.ts';

export interface StreamRequest {
  /** The client for whom the opener asks, and what that client reached, on the opener's word. */
  remote?: HostPort | undefined;
  local?: HostPort | undefined;
  /** It is a flow of UDP datagrams, each after its length in two bytes. */
  datagrams?: boolean | undefined;
}

export type Notice =
  /** From the service: its relay is leaving or has left, so look for another carrier. */
  | { type: 'move' }
  /** From the service: open no more streams here. */
  | { type: 'retire' }
  /** From the client, then from the service: the outside address to dial. An answer with none declines. */
  | { type: 'punch-offer' | 'punch-answer'; address?: HostPort | undefined }
  /** From the client: dial now. */
  | { type: 'punch-start' };

export function encodeMessage(message: StreamRequest | Notice): Buffer {
  const asText = (_key: string, value: unknown): unknown =>
    value instanceof Object && 'host' in value && 'port' in value ? formatAddress(value as HostPort) : value;
  return Buffer.from(JSON.stringify(message, asText));
}

export function decodeStreamRequest(payload: Buffer): StreamRequest {
  const fields = JsonFields.decode(payload);
  const datagrams = fields.has('datagrams') && fields.oneOf('datagrams', [true, false]);
  return { remote: readIpAndPort(fields, 'remote'), local: readIpAndPort(fields, 'local'), datagrams };
}

export function decodeNotice(payload: Buffer): Notice | undefined {
  const fields = JsonFields.decode(payload);
  const type = fields.text('type');
  if (type === 'punch-offer' || type === 'punch-answer') return { type, address: readIpAndPort(fields, 'address') };
  return type === 'move' || type === 'retire' || type === 'punch-start' ? { type } : undefined;
}
