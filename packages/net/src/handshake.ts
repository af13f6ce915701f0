import type { Duplex } from 'node:stream';
import { ProtocolError, toError, type Address, type Clock, type Parser } from '@wayleave/core';
import type { Connection, Dialer, DialOptions } from './connection.ts';
import { guardStep } from './deadline.ts';
import { PartialMessage } from './partial-message.ts';
import { systemClock } from './system-clock.ts';

const MAX_HANDSHAKE_BYTES = 65_536;
const LINGER_MS = 2000;

/**
 * Reads one message, and leaves whatever follows it in the stream. The deadline is the session's on a server, and
 * that of `dialWithHandshake` on a client. `parse` is asked after every read, so it must see cheaply that more is needed.
 */
export function readMessage<T>(stream: Duplex, parse: Parser<T>, maxBytes = MAX_HANDSHAKE_BYTES): Promise<T> {
  return new Promise((resolve, reject) => {
    const partial = new PartialMessage();

    const stop = (): void => void stream.off('readable', read).off('end', onClosed).off('close', onClosed);
    const fail = (error: Error): void => {
      stop();
      reject(error);
    };
    const onClosed = (): void => fail(stream.errored ?? closedEarly(partial.length));

    function read(): void {
      try {
        for (let chunk: Buffer | null; (chunk = stream.read() as Buffer | null);) {
          const received = partial.append(chunk);
          const parsed = parse(received);
          if (parsed ? parsed.length > maxBytes : received.length >= maxBytes) {
            throw new ProtocolError('HANDSHAKE_TOO_LARGE', `a handshake message is over ${maxBytes} bytes`);
          }
          if (!parsed) continue;
          stop();
          if (parsed.length < received.length) stream.unshift(received.subarray(parsed.length));
          return resolve(parsed.value);
        }
      } catch (error) {
        fail(toError(error));
      }
    }

    if (stream.destroyed || stream.readableEnded) return onClosed();
    stream.on('readable', read).on('end', onClosed).on('close', onClosed);
  });
}

export function closedEarly(bytesReceived: number): ProtocolError {
  return bytesReceived === 0
    ? new ProtocolError('CLOSED_SILENTLY', 'the other end closed the connection without a word')
    : new ProtocolError('CLOSED_IN_HANDSHAKE', 'the other end closed the connection in mid-handshake');
}

/** Dials, then runs a handshake under the dial's deadline and signal. Any failure closes the connection. */
export async function dialWithHandshake<T>(
  dial: Dialer,
  address: Address,
  options: DialOptions | undefined,
  handshake: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = await dial(address, options);
  let done = (): void => {};
  try {
    return await new Promise<T>((resolve, reject) => {
      done = guardStep('the handshake', options ?? {}, reject);
      handshake(connection).then(resolve, reject);
    });
  } catch (error) {
    connection.destroy(toError(error));
    throw error;
  } finally {
    done();
  }
}

/** Sends a last reply and closes. Input is discarded for a moment, since closing on unread bytes would lose the reply. */
export function closeWith(
  stream: Duplex,
  reply?: Uint8Array | string,
  clock: Clock = systemClock,
  lingerMs = LINGER_MS,
): Promise<void> {
  return new Promise((resolve) => {
    if (stream.destroyed) return resolve();
    const linger = clock.after(lingerMs, () => stream.destroy());
    stream.once('close', () => {
      linger.cancel();
      resolve();
    });
    stream.resume().end(reply);
  });
}
