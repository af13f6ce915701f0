import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Monitor } from '@wayleave/net';
import {
  closeLater,
  connectTo,
  defer,
  ManualClock,
  readUntilClosed,
  RecordingLogger,
  tempDir,
  tempFile,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { serveControl } from './control-server.ts';
import { findControlSockets, runtimeFolders } from './runtime-folder.ts';
import { survey, withRates } from './survey.ts';

const SOCKET = `${process.pid}.sock`;
const OWN = `wayleave-${process.getuid?.()}`;
const look = async (folder: string) =>
  survey(await findControlSockets([folder]), { connections: 5, timeoutMs: 60_000 });

async function serve(env: Record<string, string>) {
  const log = new RecordingLogger();
  const subject = {
    command: 'sample',
    state: 'ready',
    targets: [],
    monitor: new Monitor(),
    clock: new ManualClock(),
  } as const;
  const server = await serveControl(subject, { TMPDIR: tempDir(), ...env }, log);
  defer(() => server?.close());
  return { server, url: server?.endpoints[0]?.url, records: log.records };
}

test('the socket is for its owner alone, and goes with the daemon', async () => {
  const XDG_RUNTIME_DIR = tempDir();
  const folder = join(XDG_RUNTIME_DIR, 'wayleave');
  const { server } = await serve({ XDG_RUNTIME_DIR });
  expect([folder, join(folder, SOCKET)].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  await server?.close();
  expect(readdirSync(folder)).toEqual([]);
});

test("our unit's runtime folder is used, and another unit's is not", async () => {
  const XDG_RUNTIME_DIR = tempDir();
  const ours = join(tempDir(), 'wayleave', 'relay');
  expect((await serve({ XDG_RUNTIME_DIR, RUNTIME_DIRECTORY: ours })).url).toBe(`unix:${ours}/${SOCKET}`);
  expect((await serve({ XDG_RUNTIME_DIR, RUNTIME_DIRECTORY: tempDir() })).url).toBe(
    `unix:${XDG_RUNTIME_DIR}/wayleave/${SOCKET}`,
  );
});

test.each([
  ['cannot be written', () => tempFile('file', '')],
  ['has too long a path', () => join(tempDir(), 'x'.repeat(100))],
])('when the runtime folder %s, the temporary one serves', async (_why, folder) => {
  const env = { XDG_RUNTIME_DIR: folder(), TMPDIR: tempDir() };
  expect(await serve(env)).toMatchObject({ url: `unix:${env.TMPDIR}/${OWN}/${SOCKET}`, records: [] });
  expect(await runtimeFolders(env)).toContain(join(env.TMPDIR, OWN));
});

test.each([
  ['a link', (path: string) => symlinkSync(tempDir(), path)],
  ['open to others', (path: string) => [mkdirSync(path), chmodSync(path, 0o777)]],
])('a folder that is %s is neither used nor searched', async (_what, plant) => {
  const env = { XDG_RUNTIME_DIR: tempFile('file', ''), TMPDIR: tempDir() };
  plant(join(env.TMPDIR, OWN));
  expect(await serve(env)).toMatchObject({ url: undefined, records: [{ level: 'warn', code: 'NO_CONTROL_SOCKET' }] });
  expect(await runtimeFolders(env)).not.toContain(join(env.TMPDIR, OWN));
});

test('garbage gets a close, and the socket goes on answering', async () => {
  const XDG_RUNTIME_DIR = tempDir();
  await serve({ XDG_RUNTIME_DIR });
  const client = await connectTo({ path: join(XDG_RUNTIME_DIR, 'wayleave', SOCKET) });
  client.write('GET / HTTP/1.1\r\n\r\n');
  expect(await readUntilClosed(client)).toHaveLength(0);
  expect(await look(XDG_RUNTIME_DIR)).toMatchObject([{ name: 'sample', pid: process.pid, accepted: 0, errors: {} }]);
});

test('a socket that answers nonsense is listed as not answering', async () => {
  const folder = tempDir();
  const impostor = closeLater(
    createServer((socket) =>
      socket
        .on('error', () => {})
        .resume()
        .end('\0\0\0\x01\x07'),
    ),
  );
  await once(impostor.listen(join(folder, SOCKET)), 'listening');
  expect(await look(folder)).toEqual([{ name: '?', command: '?', pid: process.pid, state: 'not answering' }]);
});

test('rates are by the second, and only for a process that answered both times', () => {
  const report = (pid: number, uptimeMs: number, bytes: number) => {
    return {
      name: 'a',
      command: 'a',
      state: 'ready',
      pid,
      uptimeMs,
      accepted: bytes / 100,
      received: bytes,
      sent: 2 * bytes,
    };
  };
  const reports = withRates(
    [report(1, 3000, 1100), report(3, 3000, 1100)],
    [report(1, 1000, 100), report(2, 1000, 100)],
  );
  expect(reports.map(({ rates }) => rates)).toEqual([{ accepted: 5, received: 500, sent: 1000 }, undefined]);
});
