import { join } from 'node:path';
import { Program, tempDir, tempFile } from '@wayleave/testkit';
import { untilCreated } from './haproxy.ts';

const TEMP_PATHS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/**
 * Real nginx as one process, until the test ends. `http` is what stands inside that block, with ports
 * from `freePort()`. It resolves once all are bound. Errors go to its stderr.
 */
export async function startNginx({ http }: { http: string }): Promise<Program> {
  const prefix = tempDir();
  const pidFile = join(prefix, 'nginx.pid');
  const config = `
daemon off;
master_process off;
pid ${pidFile};
error_log stderr warn;
events {}
http {
  access_log off;
  ${TEMP_PATHS.map((name) => `${name}_temp_path ${join(prefix, name)};`).join('\n')}
  ${http}
}
`;
  const nginx = new Program('nginx', ['-p', prefix, '-e', 'stderr', '-c', tempFile('nginx.conf', config)]);
  await untilCreated(pidFile, nginx);
  return nginx;
}
