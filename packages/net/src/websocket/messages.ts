// Reading a WebSocket that was opened with `messages`.
import { toError } from '@wayleave/core';
import type { Connection } from '../connection.ts';
import { closedEarly } from '../handshake.ts';

/** The next message. Later ones stay in the stream. */
export function nextMessage(connection: Connection): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const stop = (): void => void connection.off('data', onData).off('end', onClosed).off('close', onClosed);
    const onData = (message: Buffer): void => {
      connection.pause();
      stop();
      resolve(message);
    };
    const onClosed = (): void => {
      stop();
      reject(connection.errored ?? closedEarly(0));
    };
    if (connection.destroyed || connection.readableEnded) onClosed();
    else connection.on('data', onData).on('end', onClosed).on('close', onClosed).resume();
  });
}

/** Every message from here on. Whatever `handle` throws breaks the connection. */
export function onMessages(connection: Connection, handle: (message: Buffer) => void): void {
  connection.resume().on('data', (message: Buffer) => {
    try {
      handle(message);
    } catch (error) {
      connection.destroy(toError(error));
    }
  });
}
