import { ProtocolError, type Parser } from '@wayleave/core';
import { describeStatus, formatHead, parseFinalResponseHead } from '@wayleave/core/http';
import { readMessage, type Connection } from '@wayleave/net';

/** Sends one HTTP request to a directory, a POST if it has a body, and leaves the body of the answer in the stream. */
export async function askDirectory(connection: Connection, path: string, body?: Buffer): Promise<void> {
  const head = formatHead(`${body ? 'POST' : 'GET'} ${path} HTTP/1.0`, { 'Content-Length': body?.length });
  connection.write(body ? Buffer.concat([head, body]) : head);
  const response = await readMessage(connection, parseFinalResponseHead);
  if (response.status !== 200)
    throw new ProtocolError('TOR_DIRECTORY_REFUSED', `the directory answered ${describeStatus(response)}`);
}

/** Reads a document up to and with the first match. */
export function textThrough(end: RegExp): Parser<string> {
  return (bytes) => {
    const match = end.exec(bytes.toString('latin1'));
    const length = match ? match.index + match[0].length : 0;
    return match ? { value: bytes.toString('latin1', 0, length), length } : undefined;
  };
}
