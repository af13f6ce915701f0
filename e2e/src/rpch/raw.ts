// Both ends of a channel by hand, for tests that break the rules or play another implementation.
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { HostPort } from '@wayleave/core';
import { formatHead, parseRequestHead, parseResponseHead, type ResponseHead } from '@wayleave/core/http';
import { decodeRts, encodeRts, parsePdu, pduType, PduType, rtsNames, type RtsName } from '@wayleave/core/rpch';
import { readMessage } from '@wayleave/net';
import { connectTo, serveTcp } from '@wayleave/testkit';
import { PASSWORD, USER } from './roles.ts';

export const newCookie = (): string => randomBytes(16).toString('hex');

/** Good for any RTS PDU. */
export const SAMPLE_FIELDS = {
  connection: newCookie(),
  channel: newCookie(),
  predecessor: newCookie(),
  successor: newCookie(),
  group: newCookie(),
  window: 65_536,
  timeout: 120_000,
  lifetime: 2 ** 30,
  keepAlive: 300_000,
  client: '192.0.2.7',
  to: 'client',
  ack: { bytesReceived: 0, availableWindow: 8192, channel: newCookie() },
  pingBytes: 20,
} as const;

/** A request in one fragment, of that length in all. */
export function rpcRequest(length: number): Buffer {
  const pdu = Buffer.alloc(length);
  pdu.write('0500000310000000', 'hex');
  pdu.writeUInt16LE(length, 8);
  return pdu;
}

export const basic = (user = USER, password = PASSWORD): string => `Basic ${btoa(`${user}:${password}`)}`;

export interface RawTarget {
  proxy: HostPort;
  server: { text: string };
}

export async function request(
  { proxy, server }: RawTarget,
  method: string,
  body: Buffer,
  fields: Record<string, string | number | undefined> = {},
): Promise<Socket> {
  const socket = await connectTo(proxy);
  const length = method === 'RPC_IN_DATA' ? 2 ** 30 : body.length;
  const defaults = { 'Content-Length': length, Authorization: basic() };
  socket.write(formatHead(`${method} /rpc/rpcproxy.dll?${server.text} HTTP/1.1`, { ...defaults, ...fields }));
  socket.write(body);
  return socket;
}

export const readHead = (socket: Duplex): Promise<ResponseHead> => readMessage(socket, parseResponseHead);
export const readPdu = (socket: Duplex): Promise<Buffer> => readMessage(socket, parsePdu);

/** Every name that the next PDU could have. */
export async function nextNames(socket: Duplex): Promise<string[]> {
  const pdu = await readPdu(socket);
  return pduType(pdu) === PduType.rts ? rtsNames(decodeRts(pdu)) : ['RPC'];
}

export interface RawConnection {
  inbound: Socket;
  outbound: Socket;
  cookies: { connection: string; in: string; out: string };
  /** The bytes of CONN/A3 and CONN/C2. */
  a3: Buffer;
  c2: Buffer;
}

/** Opens a virtual connection, as far as CONN/C2. */
export async function openRaw(target: RawTarget, fields?: Record<string, string>): Promise<RawConnection> {
  const cookies = { connection: newCookie(), in: newCookie(), out: newCookie() };
  const common = { ...SAMPLE_FIELDS, connection: cookies.connection };
  const inbound = await request(
    target,
    'RPC_IN_DATA',
    encodeRts('CONN/B1', { ...common, channel: cookies.in }),
    fields,
  );
  const outbound = await request(
    target,
    'RPC_OUT_DATA',
    encodeRts('CONN/A1', { ...common, channel: cookies.out }),
    fields,
  );
  const { status } = await readHead(outbound);
  if (status !== 200) throw new Error(`the proxy answered ${status}`);
  return { inbound, outbound, cookies, a3: await readPdu(outbound), c2: await readPdu(outbound) };
}

export interface ScriptedProxy {
  /** For the client's `proxy` option. */
  url: string;
  /** The first IN channel, past its head. */
  inbound: Promise<Socket>;
}

/** A proxy that answers an OUT channel request with 200 and these PDUs, and does nothing else. */
export async function scriptedProxy(names: RtsName[]): Promise<ScriptedProxy> {
  let onInbound: (socket: Socket) => void;
  const inbound = new Promise<Socket>((resolve) => (onInbound = resolve));
  const answer = async (socket: Socket): Promise<void> => {
    if ((await readMessage(socket, parseRequestHead)).method === 'RPC_IN_DATA') return onInbound(socket);
    socket.write(formatHead('HTTP/1.1 200 Success', { 'Content-Length': 2 ** 30 }));
    for (const name of names) socket.write(encodeRts(name, SAMPLE_FIELDS));
  };
  const { text } = await serveTcp((socket) => void answer(socket).catch(() => socket.destroy()));
  return { url: `http://${text}`, inbound };
}
