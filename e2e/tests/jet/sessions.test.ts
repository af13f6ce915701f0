import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { jetHop } from '@wayleave/jet-peer';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import { connectTo, defer, describeWithPeers, digestOf, echoServer, eventually, expectEcho } from '@wayleave/testkit';
import { freePort, noise, Program, readAll, readBytes, run, serveTcp, tempDir } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { CHECKOUT } from '../../src/checkout.ts';
import { complaints, metric, openStream, startConnect, startExpose, startRelay } from '../../src/jet/topology.ts';
import { startSshd } from '../../src/peers/openssh.ts';
import { start, wayleave } from '../../src/role.ts';

let echo;
beforeAll(async () => void (echo = await echoServer()));

const relayAt = (url) => start(['jet-relay', '--listen', url]);
const expectCut = (client) => expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });

describeWithPeers(['ssh', 'sshd', 'ssh-keygen'], 'ten kills of the relay', () => {
  test('leave an ssh session and a transfer of 1 GB whole', { timeout: 600_000 }, async () => {
    const SIZE = 1e9;
    const [source, sshd] = [noise(SIZE), await startSshd()];
    const service = await serveTcp((socket) => source.pipe(socket.resume()));
    let relay = await relayAt('ws://127.0.0.1:0');
    const url = relay.url();
    const [files, shell] = await Promise.all(
      [service.text, `127.0.0.1:${sshd.port}`].map((target) => start(['expose', target, '--relay', url])),
    );
    const proxyCommand = `ProxyCommand=${process.execPath} ${WAYLEAVE_BIN} connect ${shell.link}`;
    const ssh = new Program('ssh', [...sshd.clientArgs, '-o', proxyCommand, 'behind-nat', 'cat']);
    const download = await (await startConnect(files.link)).open();
    const received = digestOf(download);

    for (let kill = 1; kill <= 10; kill++) {
      ssh.child.stdin.write(`line ${kill}\n`);
      const reached = (async () => {
        while (download.bytesRead < (kill * SIZE) / 12) await once(download, 'data');
        download.pause();
      })();
      await Promise.all([reached, ssh.waitFor(new RegExp(`line ${kill}\n`))]);
      download.resume();
      await relay.stop('SIGKILL');
      relay = await relayAt(url);
    }
    expect(await received).toEqual({ size: SIZE, digest: source.digest() });
    ssh.child.stdin.end();
    expect(await ssh.exited).toBe(0);
    expect(ssh.stdout).toBe(Array.from({ length: 10 }, (_, index) => `line ${index + 1}\n`).join(''));
  });
});

test('streams leave a draining relay, which then exits by itself, and an idle session does not hold it', async () => {
  const relay = await start(['jet-relay', '--listen', 'ws://127.0.0.1:0', '--drain-timeout', '1h']);
  const { link } = await startExpose(echo, relay.url());
  const [busy, idle] = await Promise.all([startConnect(link), startConnect(link)]);
  const stream = await openStream(busy);
  await expectEcho(await idle.open(), 1000);
  const exit = relay.stop('SIGTERM');
  await relay.logged(/^draining/);
  await expectEcho(stream, 1000, { halfClose: false });
  await relayAt(relay.url());
  expect(await exit).toEqual({ code: 0, signal: null });
  await expectEcho(stream, 1_000_000);
  expect(busy.records.filter(({ code }) => code === 'JET_CARRIER_LOST')).toEqual([]);
});

test("a stream outlives the silent loss of the client's path, and goes on from another address", async () => {
  const relay = await relayAt('ws://127.0.0.1:0');
  const { link } = await startExpose(echo, relay.url());
  let [localAddress, pairs] = ['127.0.0.2', []];
  const router = await serveTcp((near) => {
    const far = connect({ ...relay.address(), localAddress, allowHalfOpen: true }).on('error', () => {});
    defer(() => far.destroy());
    near.pipe(far).pipe(near);
    pairs.push(near, far);
  });
  const stream = await jetHop(link)((_, options) => dialTcp(router, options))(NO_TARGET);
  await expectEcho(stream, 1000, { halfClose: false });
  for (const socket of pairs) socket.unpipe().pause();
  [localAddress, pairs] = ['127.0.0.3', []];
  await expectEcho(stream, 5_000_000);
});

test('streams end in an error at both ends when the relay stays away', async () => {
  let onService;
  const served = new Promise((resolve) => (onService = resolve));
  const service = await serveTcp((socket) => onService(socket));
  const relay = await startRelay();
  const exposer = await startExpose(service, relay.url('ws'));
  const local = await startConnect(exposer.link, '--resume-timeout', '1s');
  const [client, server] = await Promise.all([local.open(), served]);
  server.write('banner');
  await readBytes(client, 6);
  await Promise.all([expectCut(client), expectCut(server), relay.stop('SIGKILL')]);
  await Promise.all([local, exposer].map((role) => role.logged({ code: 'JET_RESUME_TIMEOUT' })));
});

test('streams end in an error when the service has restarted, and new ones work', async () => {
  const [relay, state] = [await startRelay(), tempDir()];
  const first = await startExpose(echo, relay.url('ws'), '--state', state);
  const local = await startConnect(first.link, '--resume-timeout', '1h');
  const cut = expectCut(await openStream(local));
  await first.stop('SIGKILL');
  await startExpose(echo, relay.url('ws'), '--state', state);
  await Promise.all([cut, local.logged({ code: 'JET_SESSION_UNKNOWN' })]);
  await expectEcho(await local.open(), 1000);
});

test('a service that is full refuses a new stream, and still resumes those that it has', async () => {
  const relay = await relayAt('ws://127.0.0.1:0');
  const { link } = await startExpose(echo, relay.url(), '--max-connections', '1');
  const dial = jetHop(link)(dialTcp);
  const stream = await dial(NO_TARGET);
  await expect(dial(NO_TARGET)).rejects.toMatchObject({ code: 'JET_BUSY' });
  await relay.stop('SIGKILL');
  await relayAt(relay.url());
  await expectEcho(stream, 1000);
});

test('the first connection meets in one request, moves to a better candidate, and status and probe name the path', async () => {
  const relay = await startRelay('--admin', '0');
  const exposer = await startExpose(echo, relay.url('ws'), '--direct', '127.0.0.1:0');
  const home = tempDir();
  const env = { XDG_RUNTIME_DIR: home };
  const local = await start(['connect', exposer.link, '--listen', '0', '--log-level', 'debug'], { env });
  const stream = await openStream({ open: () => connectTo(local.address()) });
  await local.logged({ candidate: `${relay.url('ws')}?ctype=relay` });
  await local.logged({ msg: 'the streams go on', path: 'direct' });
  expect((await wayleave(['status', 'connect', '--json'], { env })).stdout).toMatch(/"via": ?"direct"/);
  expect((await wayleave(['probe', exposer.link])).stdout).toContain('(direct)');
  await eventually(async () => expect(await metric(relay, 'jet_waiting_peers')).toBe(0));
  expect(complaints(relay, exposer, local)).toEqual([]);
  await relay.stop('SIGKILL');
  await expectEcho(stream, 1_000_000);
});

test.each([
  [['--trust-client-address'], ['127.0.0.5', '127.0.0.6']],
  [[], ['127.0.0.1', '127.0.0.1']],
])('with %j, the target sees the clients as %j', async (flags, expected) => {
  const exposer = await startExpose(echo, (await startRelay()).url('ws'), '--send-proxy', 'v1', ...flags);
  const local = await startConnect(exposer.link);
  const seen = [];
  for (const localAddress of ['127.0.0.5', '127.0.0.6']) {
    seen.push(String(await readAll(await connectTo({ ...local.address(), localAddress }).then((each) => each.end()))));
  }
  expect(seen.map((header) => header.split(' ')[2])).toEqual(expected);
});

test('an eager dial gives a refusal as the error of its stream', async () => {
  const { link } = await startExpose({ text: `127.0.0.1:${await freePort()}` }, (await startRelay()).url('ws'));
  const stream = await jetHop(link)(dialTcp)(NO_TARGET, { eager: true });
  await expect(readAll(stream.end('hello'))).rejects.toMatchObject({ code: 'JET_TARGET_REFUSED' });
});

test('a program that never closes its hop waits for its streams, and then exits', async () => {
  const slow = await serveTcp((socket) => setTimeout(() => socket.resume().end('late'), 200));
  const { link } = await startExpose(slow, (await startRelay()).url('ws'));
  const program = `
    import { jetHop } from '@wayleave/jet-peer';
    import { dialTcp, NO_TARGET } from '@wayleave/net';
    const dial = jetHop(process.argv[1])(dialTcp);
    for (const eager of [true, false]) for await (const chunk of (await dial(NO_TARGET, { eager })).end()) console.log(String(chunk));`;
  const result = await run(process.execPath, ['--input-type=module', '-e', program, link], {
    cwd: join(CHECKOUT, 'e2e'),
  });
  expect(result).toEqual({ code: 0, stdout: 'late\nlate\n', stderr: '' });
});
