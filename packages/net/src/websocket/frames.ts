// Only the frame codec of `ws` is used. Its `WebSocket` answers a Close at once, which would lose a reply on its way.
import type { Writable } from 'node:stream';
import { ProtocolError } from '@wayleave/core';
import * as ws from 'ws';

/** RFC 6455, section 5.2. */
export const Opcode = { text: 1, binary: 2, close: 8, ping: 9, pong: 10 } as const;

/** Each piece of a message costs far more to keep than its bytes do. */
const MAX_PIECES = 4096;

/** `ws` exports these, but `@types/ws` leaves them out. */
const { Receiver, Sender } = ws as unknown as {
  Receiver: new (options: object) => Writable;
  Sender: { frame(payload: Buffer, options: object): Buffer[] };
};

/** A server's frames have no mask. A client's may have one of zeros, which leaves the bytes as they are. */
export type Masking = 'none' | 'random' | 'zeros';

const zeros = (mask: Buffer): Buffer => mask.fill(0);

export function encodeFrame(opcode: number, payload: Buffer, masking: Masking): Buffer[] {
  const generateMask = masking === 'zeros' ? zeros : undefined;
  return Sender.frame(payload, { fin: true, opcode, mask: masking !== 'none', generateMask, readOnly: true });
}

export interface FrameHandlers {
  message(payload: Buffer): void;
  ping(payload: Buffer): void;
  close(code: number): void;
}

/** Gives a function that takes each read, calls the handlers before it returns, and throws on a bad frame. */
export function frameDecoder(isServer: boolean, maxPayload: number, handlers: FrameHandlers): (read: Buffer) => void {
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
  return (read) => {
    if (receiver.writableEnded) return;
    receiver.write(read);
    const cause = receiver.errored;
    if (cause) throw new ProtocolError('WEBSOCKET_BAD_FRAME', `bad WebSocket data: ${cause.message}`, { cause });
  };
}
