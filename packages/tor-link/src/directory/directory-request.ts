import { ProtocolError } from '@wayleave/core';
import { describeStatus, formatHead, parseFinalResponseHead } from '@wayleave/core/http';
import { bodyParts, responseFraming } from '@wayleave/core/internal';
import { readMessage, type Connection } from '@wayleave/net';

const MAX_TEXT_BYTES = 65_536;

/** Sends one HTTP request to a directory, a POST if it has a body, and gives the body of the answer as it arrives. */
export async function askDirectory(
  connection: Connection,
  path: string,
  body?: Buffer,
): Promise<AsyncIterable<Buffer>> {
  const head = formatHead(`${body ? 'POST' : 'GET'} ${path} HTTP/1.0`, { 'Content-Length': body?.length });
  connection.write(body ? Buffer.concat([head, body]) : head);
  const response = await readMessage(connection, parseFinalResponseHead);
  if (response.status !== 200)
    throw new ProtocolError('TOR_DIRECTORY_REFUSED', `the directory answered ${describeStatus(response)}`);
  return bodyParts(connection, responseFraming(response), Infinity);
}

/** Reads a document up to and with the first occurrence of `end`. */
export async function textThrough(end: string, body: AsyncIterable<Buffer>): Promise<string> {
  let [text, tail] = ['', ''];
  for await (const part of body) {
    const fresh = part.toString('latin1');
    const at = (tail + fresh).indexOf(end);
    if (at >= 0) return text + fresh.slice(0, at + end.length - tail.length);
    if ((text += fresh).length > MAX_TEXT_BYTES) {
      throw new ProtocolError('HANDSHAKE_TOO_LARGE', `the directory's document is over ${MAX_TEXT_BYTES} bytes`);
    }
    tail = (tail + fresh).slice(-end.length);
  }
  throw new ProtocolError('CLOSED_IN_HANDSHAKE', "the directory's document is incomplete");
}
