import { closeSync } from 'node:fs';
import { finished, pipeline } from 'node:stream/promises';
import { UsageError } from '@wayleave/core';
import type { Running } from '@wayleave/daemon';
import type { Connection } from '@wayleave/net';

const HANG_UP_GRACE_MS = 1000;

/** Carries a connection on stdin and stdout. Being stopped breaks it. */
export function runOnStdio(connection: Connection): Running {
  let isHungUp = false;
  process.prependOnceListener('SIGHUP', () => (isHungUp = true));
  return {
    endpoints: [],
    transient: true,
    finished: joinStdio(connection),
    async close() {
      // At a logout ssh closes its ProxyCommand's stdin and sends SIGHUP at once, before that end has gone round.
      if (isHungUp) await finished(connection, { signal: AbortSignal.timeout(HANG_UP_GRACE_MS) }).catch(() => {});
      connection.destroy(new UsageError('INTERRUPTED', 'interrupted'));
    },
  };
}

/** Joins a connection to stdin and stdout. The end of either is passed on, and a break rejects. */
async function joinStdio(connection: Connection): Promise<void> {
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
