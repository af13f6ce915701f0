// As much of a gateway's client as tests need where FreeRDP is too slow or too well-behaved.
import { randomBytes } from 'node:crypto';
import { ByteReader, type Parser } from '@wayleave/core';
import { dataPackets, DataReader, encodePacket, ExtendedAuth, PacketType } from '@wayleave/core/rdg/internal';
import { ntlmAuthenticate, ntlmNegotiate } from '@wayleave/core/rpch';
import { LayeredConnection, readMessage, type Connection } from '@wayleave/net';
import { openWebSocket } from '@wayleave/net/websocket';

const u16 = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer);
const counted = (bytes: Buffer): Buffer => Buffer.concat([u16(bytes.length), bytes]);
const text = (value: string): Buffer => counted(Buffer.from(`${value}\0`, 'utf16le'));

export const requests = {
  handshake: (extendedAuth: number) => encodePacket(PacketType.handshake, u16(1, 0, extendedAuth)),
  login: (message: Buffer) => encodePacket(PacketType.login, u16(0, 0), counted(message)),
  tunnel: (token?: string) => encodePacket(PacketType.tunnel, u16(0x1f, 0, token ? 1 : 0, 0), text(token ?? '')),
  authorize: () => encodePacket(PacketType.authorize, u16(0), text('laptop')),
  channel: (name: string, port = 3389) => encodePacket(PacketType.channel, u16(1, port, 3), text(name)),
};

const parsePacket: Parser<Buffer> = (bytes) => {
  const length = bytes.length < 8 ? Infinity : bytes.readUInt32LE(4);
  return length > bytes.length ? undefined : { value: bytes.subarray(0, length), length };
};

/** Gives what follows the status of the answer, and throws an error with any other `status` than success. */
export async function ask(carrier: Connection, packet: Buffer): Promise<Buffer> {
  carrier.write(packet);
  const answer = new ByteReader(await readMessage(carrier, parsePacket), 'CUT_SHORT', 'the answer');
  answer.take(packet[0] === PacketType.tunnel ? 10 : 8);
  const status = answer.u32le();
  if (status !== 0) throw Object.assign(new Error(`the gateway answered 0x${status.toString(16)}`), { status });
  return answer.rest();
}

export function upgrade(below: Connection, scheme = 'PAA'): Promise<Connection> {
  const path = `/remoteDesktopGateway/?ConId=1&CorId=1&AuthS=${scheme}`;
  return openWebSocket(below, { host: 'gateway', path, halfClose: false, pingIntervalMs: 0 });
}

/** Gives a WebSocket on which NTLM has been done inside the packets. */
export async function logInInside(below: Connection, user: string, password: string): Promise<Connection> {
  const carrier = await upgrade(below, 'SSPI_NTLM');
  await ask(carrier, requests.handshake(ExtendedAuth.ntlm));
  const challenge = (await ask(carrier, requests.login(ntlmNegotiate()))).subarray(2);
  const answer = ntlmAuthenticate(challenge, { user, password }, { random: randomBytes, now: Date.now() });
  await ask(carrier, requests.login(answer));
  return carrier;
}

/** The RDP bytes of an open channel. */
export class Channel extends LayeredConnection {
  /** From the gateway's close packet. */
  status: number | undefined;
  readonly #reader = new DataReader();

  protected receive(chunk: Buffer): void {
    for (const data of this.#reader.read(chunk)) this.deliver(data);
    if (this.#reader.closed) this.status ??= chunk.readUInt32LE(chunk.length - 4);
  }

  override _write(chunk: Buffer, _encoding: string, callback: (error?: Error | null) => void): void {
    this.below.write(Buffer.concat(dataPackets(chunk)), callback);
  }
}

export async function openChannel(below: Connection, token: string, desktop: string, port?: number): Promise<Channel> {
  const carrier = await upgrade(below);
  const steps = [requests.handshake(ExtendedAuth.token), requests.tunnel(token), requests.authorize()];
  for (const step of [...steps, requests.channel(desktop, port)]) await ask(carrier, step);
  return new Channel(carrier);
}
