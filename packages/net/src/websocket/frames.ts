// Only the frame codec of `ws` is used. Its `WebSocket` answers a Close at once, which would lose a reply on its way.
import type { Writable } from 'node:stream';
import { ProtocolError } from '@wayleave/core';
import { giveBack, takeBlock, type Lent } from '@wayleave/core/internal';
import * as ws from 'ws';

/** RFC 6455, section 5.2. */
export const Opcode = { text: 1, binary: 2, close: 8, ping: 9, pong: 10 } as const;
export const MAX_HEADER_BYTES = 14;
export const MAX_SENT_PAYLOAD_BYTES = 256 * 1024;

/** Each piece of a message costs far more to keep than its bytes do. */
const MAX_PIECES = 4096;

/** `ws` exports these, but `@types/ws` leaves them out. */
const { Receiver, Sender } = ws as unknown as {
  Receiver: new (options: object) => Writable;
  Sender: { frame(payload: Buffer, options: object): [header: Buffer, ...payload: Buffer[]] };
};

/** A server's frames have no mask. A client's may have one of zeros, which leaves the bytes as they are. */
export type Masking = 'none' | 'random' | 'zeros';

const zeros = (mask: Buffer): Buffer => mask.fill(0);

export function lendFrame(
  opcode: number,
  payload: readonly Buffer[],
  masking: Masking,
  borrow: (frame: Lent) => void,
): void {
  const end = payload.reduce((sum, { length }) => sum + length, MAX_HEADER_BYTES);
  const memory = takeBlock(end);
  let at = MAX_HEADER_BYTES;
  for (const piece of payload) at += piece.copy(memory, at);
  const options = {
    fin: true,
    opcode,
    mask: masking !== 'none',
    generateMask: masking === 'zeros' ? zeros : undefined,
  };
  const [header] = Sender.frame(memory.subarray(MAX_HEADER_BYTES, end), options);
  memory.set(header, MAX_HEADER_BYTES - header.length);
  borrow(memory.subarray(MAX_HEADER_BYTES - header.length, end));
  giveBack(memory);
}

/** The same bytes as payloads of `limit` bytes at most. None is empty. */
export function splitIntoPayloads(chunks: readonly Buffer[], limit: number): Buffer[][] {
  const payloads: Buffer[][] = [];
  let room = 0;
  for (let rest of chunks) {
    while (rest.length > 0) {
      if (room === 0) payloads.push([]);
      const piece = rest.subarray(0, (room ||= limit));
      payloads.at(-1)?.push(piece);
      room -= piece.length;
      rest = rest.subarray(piece.length);
    }
  }
  return payloads;
}

/** Masking undoes itself, and framing is the one way to the native code that `ws` does it with. */
export function unmaskInPlace(bytes: Buffer, mask: number): void {
  Sender.frame(bytes, { opcode: Opcode.binary, mask: true, generateMask: (key: Buffer) => key.writeInt32BE(mask) });
}

export interface MessageHandlers {
  message(payload: Buffer): void;
  ping(payload: Buffer): void;
  close(code: number): void;
}

/** Gives a function that takes bytes and keeps them, calls the handlers before it returns, and throws on a bad frame. */
export function messageDecoder(
  isServer: boolean,
  maxPayload: number,
  handlers: MessageHandlers,
): (bytes: Buffer) => void {
  const receiver = new Receiver({
    isServer,
    maxPayload,
    maxFragments: MAX_PIECES,
    maxBufferedChunks: MAX_PIECES,
    skipUTF8Validation: true,
  });
  receiver.on('message', (payload: Buffer) => handlers.message(payload));
  receiver.on('ping', (payload: Buffer) => handlers.ping(payload));
  receiver.on('conclude', (code: number) => handlers.close(code));
  receiver.on('error', () => {});
  return (bytes) => {
    receiver.write(bytes);
    const cause = receiver.errored;
    if (cause) throw new ProtocolError('WEBSOCKET_BAD_FRAME', `bad WebSocket data: ${cause.message}`, { cause });
  };
}
