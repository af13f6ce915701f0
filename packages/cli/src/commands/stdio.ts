import { closeSync } from 'node:fs';
import { finished, pipeline } from 'node:stream/promises';
import type { Connection } from '@wayleave/net';

/** Joins a connection to stdin and stdout. The end of either is passed on, and a break rejects. */
export async function joinStdio(connection: Connection): Promise<void> {
  const { stdin, stdout } = process;
  stdin.on('error', (error) => connection.destroy(error)).pipe(connection);
  await pipeline(connection, stdout, { end: false });
  await new Promise((resolve) => stdout.write('', resolve));
  // Someone at a terminal has nothing more to say to a service that has hung up. A program may still be uploading.
  if (stdin.isTTY) connection.end();
  // Node never closes its own stdout, and the reader has to see the end.
  else closeSync(stdout.fd);
  await finished(connection);
}
