import { chmod } from 'node:fs/promises';
import { codeOf, explain } from '@wayleave/core';
import { listen, type Logger, type Server } from '@wayleave/net';
import type { Environment } from '../options/resolve-options.ts';
import { usesPipes } from './named-pipes.ts';
import { inRuntimeFolder } from './runtime-folder.ts';
import type { Subject } from './subject.ts';

const MAX_CONTROL_CONNECTIONS = 64;

/** Opens the socket that `wayleave status` asks. A daemon that cannot have one still serves. */
export async function serveControl(subject: Subject, env: Environment, log: Logger): Promise<Server | undefined> {
  try {
    return await inRuntimeFolder(env, (path) => serveAt(path, subject));
  } catch (error) {
    log.warn({ code: codeOf(error) }, explain(error));
    return undefined;
  }
}

/** Its connections stay out of the role's figures and log. */
async function serveAt(path: string, subject: Subject): Promise<Server> {
  let isGuarded = false;
  const server = await listen(
    { listen: [{ scheme: 'tcp', address: { path } }], maxConnections: MAX_CONTROL_CONNECTIONS },
    async (connection) => {
      if (!isGuarded) return void connection.destroy();
      // The codec is loaded on first use, to keep start-up short.
      return (await import('./answer.ts')).answer(connection, subject);
    },
  );
  try {
    if (!usesPipes()) await chmod(path, 0o600);
  } catch (error) {
    await server.close();
    throw error;
  }
  isGuarded = true;
  return server;
}
