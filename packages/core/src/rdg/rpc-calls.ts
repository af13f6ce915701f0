// The stub data of the RPC transport's calls (MS-TSGU 3.2.6, and the IDL in its appendix A).
import { ByteReader } from '../byte-reader.ts';
import { BAD_STUB_DATA } from '../rpch/dcerpc/calls.ts';
import { HANDLE_BYTES } from '../rpch/dcerpc/context-handles.ts';
import { u16, u32 } from '../rpch/little-endian.ts';
import { ProtocolError } from '../errors.ts';
import { Refusal } from './refusal.ts';
import { CAN_TIME_OUT, textOf, type ChannelRequest, type ClientRules } from './tunnel-state.ts';

export const GATEWAY_INTERFACE = { uuid: '44e265dd-7daf-42cd-8560-3cdb6e7a2729', major: 1, minor: 3 };

const Packet = { versionCaps: 0x5643, quarRequest: 0x5152, response: 0x5052, quarEncResponse: 0x4552, auth: 0x4054 };
const TRANSPORT_COMPONENT = 0x5452;
const NAP_CAPABILITY = 1;
const MAX_NAMES = 50;
const MAX_ALTERNATE_NAMES = 3;
const MAX_BUFFERS = 3;
const CANCEL_WAIT = 2;

const pointer = (index: number): number => 0x2_0000 + 4 * index;
const badStub = (what: string): ProtocolError => new ProtocolError(BAD_STUB_DATA, what);

function ndr(input: Buffer, skip = 0): ByteReader {
  const reader = new ByteReader(input, BAD_STUB_DATA, 'the stub data');
  reader.take(skip);
  return reader;
}

function readString(reader: ByteReader): string {
  reader.take((-reader.offset & 3) + 8);
  return textOf(reader.take(2 * reader.u32le()));
}

/** Goes past the type of a TSG_PACKET, its repetition as the union's switch, and the pointer. */
function openPacket(reader: ByteReader, wanted: number): void {
  const [type] = [reader.u32le(), reader.take(8)];
  if (type === Packet.auth) throw new Refusal('RDG_LOGIN_UNSUPPORTED', 'the RPC transport takes no tokens');
  if (type !== wanted) throw new Refusal('RDG_UNSUPPORTED', `a call holds a packet of type 0x${type.toString(16)}`);
}

/** Gives the client's capabilities. */
export function decodeCreateTunnel(input: Buffer): number {
  const reader = ndr(input);
  openPacket(reader, Packet.versionCaps);
  const [, present, count] = [reader.u32le(), reader.u32le(), reader.u32le()];
  if (!present || count === 0) return 0;
  // The versions, the array's size, and the first entry's type and switch.
  reader.take(20);
  return reader.u32le();
}

export function encodeTunnelCreated(handle: Buffer, id: number, capabilities: number, nonce: Buffer): Buffer {
  return Buffer.concat([
    u32(pointer(0), Packet.quarEncResponse, Packet.quarEncResponse, pointer(1), 0, 0, 0),
    nonce,
    u32(pointer(2)),
    u16(TRANSPORT_COMPONENT),
    u16(Packet.versionCaps),
    u32(pointer(3), 1),
    ...[1, 1, 0, 0].map(u16),
    u32(1, NAP_CAPABILITY, NAP_CAPABILITY, capabilities & CAN_TIME_OUT),
    handle,
    u32(id, 0),
  ]);
}

/** Gives the name of the client's machine. */
export function decodeAuthorize(input: Buffer): string {
  const reader = ndr(input, HANDLE_BYTES);
  openPacket(reader, Packet.quarRequest);
  const [, named] = [reader.u32le(), reader.u32le(), reader.take(12)];
  return named ? readString(reader) : '';
}

export function encodeAuthorized({ clipboard, drives, idleMinutes }: ClientRules): Buffer {
  const flags = [clipboard && drives, false, !drives, false, false, false, !clipboard, false].map(Number);
  const head = [pointer(0), Packet.response, Packet.response, pointer(1), Packet.quarRequest, 0, pointer(2), 4];
  return u32(...head, ...flags, 4, idleMinutes, 0);
}

/** False if the call begins a wait for a message. */
export const cancelsWait = (input: Buffer): boolean => ndr(input, HANDLE_BYTES).u32le() === CANCEL_WAIT;

export function decodeCreateChannel(input: Buffer): ChannelRequest {
  const reader = ndr(input, HANDLE_BYTES);
  const [hasNames, , hasAlternates] = [reader.u32le(), reader.u32le(), reader.u32le(), reader.u32le()];
  const [, port] = [reader.u16le(), reader.u16le()];
  const readNames = (present: number, limit: number): string[] => {
    if (!present) return [];
    reader.take(-reader.offset & 3);
    const length = reader.u32le();
    if (length > limit) throw badStub('a channel has too many names');
    return Array.from({ length }, () => reader.u32le()).flatMap((each) => (each ? [readString(reader)] : []));
  };
  return { port, names: [...readNames(hasNames, MAX_NAMES), ...readNames(hasAlternates, MAX_ALTERNATE_NAMES)] };
}

/** This call bypasses NDR, and its numbers are big-endian (2.2.9.3). */
export function decodeSend(input: Buffer): Buffer {
  const reader = ndr(input, HANDLE_BYTES);
  const [total, count] = [reader.u32be(), reader.u32be()];
  if (count < 1 || count > MAX_BUFFERS) throw badStub('a send holds from one to three buffers');
  const length = Array.from({ length: count }, () => reader.u32be()).reduce((sum, each) => sum + each);
  if (length + 4 * count > total) throw badStub('a send is longer than its total');
  return reader.take(length);
}
