import { once } from 'node:events';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { connectTo, defer, describeWithPeers, digestOf, eventually, noise } from '@wayleave/testkit';
import { readAll, readBytes, run, serve, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { loadSplice } from './index.ts';

const BUILD = fileURLToPath(new URL('../build.js', import.meta.url));
const MAX_PIPES = 48;
const MAX_SPARE_PIPES = 4;

test('with no compiler, the build says so and succeeds', async () => {
  const output = join(tempDir(), 'splice.node');
  const { code, stderr } = await run(process.execPath, [BUILD, output], { env: { CC: 'no-such-compiler' } });
  expect([code, stderr, existsSync(output)]).toEqual([0, expect.stringContaining('not built'), false]);
});

function openPipes() {
  const targets = readdirSync('/proc/self/fd').map((fd) => {
    return existsSync(`/proc/self/fd/${fd}`) ? readlinkSync(`/proc/self/fd/${fd}`) : '';
  });
  return new Set(targets.filter((target) => target.startsWith('pipe:'))).size;
}

/** A flow between two sockets that Node never reads. `open` makes the connection that feeds it. */
async function startFlow(open = connectTo) {
  const server = createServer({ pauseOnConnect: true, allowHalfOpen: true });
  const address = await serve(server);
  const [[from], input] = await Promise.all([once(server, 'connection'), open(address)]);
  const [[to], output] = await Promise.all([once(server, 'connection'), connectTo(address)]);
  const flow = { input, output, bytes: 0, outcome: undefined, fds: [from._handle.fd, to._handle.fd] };
  loadSplice().carry(...flow.fds, {
    moved: (bytes) => (flow.bytes += bytes),
    ended: () => (flow.outcome = 'ended'),
    failed: (code, during) => (flow.outcome = `${during} ${code}`),
  });
  defer(() => loadSplice().stop(flow.fds[0]));
  return flow;
}

describeWithPeers(['cc', '/proc/self/fd', 'python3'], 'the addon', () => {
  // The npm package `node` has no headers beside it.
  test.runIf(existsSync(join(process.execPath, '../../include/node')))('compiles without a warning', async () => {
    const output = join(tempDir(), 'splice.node');
    expect(await run(process.execPath, [BUILD, output])).toEqual({ code: 0, stdout: '', stderr: '' });
    expect(existsSync(output)).toBe(true);
  });

  test('holds no pipe for an idle flow', async () => {
    const before = openPipes();
    for (let count = 0; count < 20; count++) {
      const { input, output } = await startFlow();
      input.write('hello');
      await readBytes(output, 5);
    }
    expect(openPipes() - before).toBeLessThanOrEqual(1);
  });

  test('goes on, byte for byte, when stalled readers hold every pipe', async () => {
    const before = openPipes();
    const flood = Buffer.alloc(16_000_000);
    const stalled = [];
    for (let count = 0; count < MAX_PIPES + 2; count++) stalled.push(await startFlow());
    for (const { input } of stalled) input.write(flood);
    await eventually(() => expect(openPipes() - before).toBeGreaterThanOrEqual(MAX_PIPES - MAX_SPARE_PIPES));

    const [flow, sent] = [await startFlow(), noise(20_000_000)];
    sent.pipe(flow.input);
    await eventually(() => expect(flow.input.writableNeedDrain).toBe(true));
    expect(await digestOf(flow.output)).toEqual({ size: 20_000_000, digest: sent.digest() });
    expect(flow).toMatchObject({ bytes: 20_000_000, outcome: 'ended' });
    expect(openPipes() - before).toBeLessThanOrEqual(MAX_PIPES);

    for (const { fds } of stalled) loadSplice().stop(fds[0]);
    expect(openPipes() - before).toBeLessThanOrEqual(MAX_SPARE_PIPES);
  });

  test('has told of every byte by the time a flow stops', async () => {
    const flow = await startFlow();
    flow.input.write(Buffer.alloc(30_000));
    await readBytes(flow.output, 30_000);
    loadSplice().stop(flow.fds[0]);
    expect(flow.bytes).toBe(30_000);
  });

  test('steps over a TCP urgent byte', async () => {
    const script = `import socket, sys
s = socket.create_connection(('127.0.0.1', int(sys.argv[1])))
s.send(b'before'); s.send(b'!', socket.MSG_OOB); s.send(b' after')`;
    const flow = await startFlow(({ port }) => run('python3', ['-c', script, String(port)]));
    expect(String(await readAll(flow.output))).toBe('before after');
  });

  test('says which side failed', async () => {
    const [reading, writing] = [await startFlow(), await startFlow()];
    reading.input.resetAndDestroy();
    await once(writing.output.resetAndDestroy(), 'close');
    writing.input.write('x');
    await eventually(() => expect([reading.outcome, writing.outcome]).toEqual(['read ECONNRESET', 'write ECONNRESET']));
  });

  test('refuses a closed descriptor, and one that is in a flow already', async () => {
    const { fds } = await startFlow();
    const codes = [];
    for (const pair of [[-1, fds[0]], [2 ** 30, fds[0]], fds]) {
      loadSplice().carry(...pair, { failed: (code) => codes.push(code) });
    }
    expect(codes).toEqual(['EBADF', 'EBADF', 'EBUSY']);
  });

  test('loads in a worker thread, and lets it end', async () => {
    const entry = new URL('../dist/index.js', import.meta.url).href;
    const script = `import(${JSON.stringify(entry)}).then(({ loadSplice }) => (process.exitCode = loadSplice() ? 7 : 1))`;
    expect(await once(new Worker(script, { eval: true }), 'exit')).toEqual([7]);
  });
});
