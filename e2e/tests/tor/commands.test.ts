import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dialTcp } from '@wayleave/net';
import { connectTo, echoServer, expectEcho, freePort, noise, readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { tempDir, tempFile } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { start, wayleave, type Role } from '../../src/role.ts';
import { dialThrough, EXIT_TO_LOOPBACK, startPath, startRelay } from '../../src/tor/relays.ts';

const labelOf = (hop) => hop.split('?')[0];
const idOf = (hop) => new URL(hop).searchParams.get('id');

describe('over three relays', () => {
  let relays: Role[];
  let hops: string[];

  beforeAll(async () => {
    relays = await startPath();
    hops = relays.map(({ link }) => link);
  });

  test('each relay prints its hop, and nothing else', () => {
    expect(relays[0].stdout).toMatch(/^tor:\/\/127\.0\.0\.1:\d+\?id=[\dA-F]{40}&ntor=[\w-]{43}&ed=[\w-]{43}\n$/);
  });

  test('connect carries stdin to a service that answers only once it has ended', async () => {
    const service = await serveTcp((socket) => void readAll(socket).then(({ length }) => socket.end(`got ${length}`)));
    const result = await wayleave(['connect', ...hops, service.text], { input: Buffer.alloc(3_000_000) });
    expect(result).toEqual({ code: 0, stdout: 'got 3000000', stderr: '' });
  });

  test('connect does not exit before the exit has all its input', async () => {
    let received;
    const service = await serveTcp((socket) => (received = readAll(socket.end('bye'))));
    const result = await wayleave(['connect', ...hops, service.text], { input: Buffer.alloc(3_000_000) });
    expect([result.code, (await received).length]).toEqual([0, 3_000_000]);
  });

  test('connect --socks offers the circuit to many streams at once, 20 MB each way in all', async () => {
    const socks = await start(['connect', ...hops, '--socks', '0']);
    const local = await start(['connect', socks.url(), (await echoServer()).text, '--listen', '0']);
    await Promise.all(Array.from({ length: 10 }, async () => expectEcho(await connectTo(local.address()), 2_000_000)));
  });

  test('probe names each relay, even without a target', async () => {
    const { code, stdout } = await wayleave(['probe', ...hops]);
    expect(code).toBe(0);
    expect(stdout).toMatch(new RegExp(hops.map((hop) => `${labelOf(hop)}.*${idOf(hop)}`).join('.*\n.*')));
  });

  test('a refused target is explained in one line, at the exit', async () => {
    expect(await wayleave(['connect', ...hops, '127.0.0.2:80'])).toMatchObject({
      code: 69,
      stderr: `wayleave connect: ${labelOf(hops[2])}: the exit policy refuses the target at 127.0.0.2; add it to --exit-allow there\n`,
    });
  });

  test('a relay that is down is the hop that is named', async () => {
    const dead = `tor://127.0.0.1:${await freePort()}?id=${'1'.repeat(40)}&ntor=${new URL(hops[1]).searchParams.get('ntor')}`;
    const { stderr } = await wayleave(['connect', hops[0], dead, hops[2], '127.0.0.1:9']);
    expect(stderr).toMatch(new RegExp(`^wayleave connect: ${labelOf(dead)}: .*could not or would not connect`));
  });

  test('tor-hop fetches the current hop of a relay known only by its fingerprint', async () => {
    const { stdout } = await wayleave(['tor-hop', `${labelOf(hops[0])}?id=${idOf(hops[0])}`]);
    expect(stdout).toBe(`${hops[0]}\n`);
  });

  test('a relay reaches the next through --via', async () => {
    const proxy = await start(['connect', '--socks', '0', '--admin', '0']);
    const first = await startRelay('--via', proxy.url());
    await expectEcho(await dialThrough([first.link, hops[2]], await echoServer()), 500_000);
    expect(await (await fetch(`${proxy.adminUrl}/metrics`)).text()).toContain('wayleave_connections_total 1');
  });
});

test('a killed relay breaks both ends, and after its restart the same hops work again', async () => {
  const flags = ['tor-link', '--listen', String(await freePort()), '--state', tempDir()];
  const [first, middle, exit] = await Promise.all([startRelay(), start(flags), startRelay(...EXIT_TO_LOOPBACK)]);
  let atService;
  const service = await serveTcp((socket) => {
    if (atService) return void socket.pipe(socket);
    atService = once(socket.resume(), 'error');
    noise(1e12).pipe(socket);
  });
  const local = await start(['connect', first.link, middle.link, exit.link, service.text, '--listen', '0']);
  // A bare Node socket can mistake a reset that comes right behind data for a clean end.
  const client = await dialTcp(local.address());
  await readBytes(client, 1000);
  await middle.stop('SIGKILL');
  await expect(readAll(client)).rejects.toMatchObject({ code: 'ECONNRESET' });
  await atService;
  expect((await start(flags)).link).toBe(middle.link);
  await expectEcho(await connectTo(local.address()), 100_000);
});

test('on SIGTERM, a middle relay lets a running stream finish and then stops without waiting out its deadline', async () => {
  const [first, middle, exit] = await Promise.all([
    startRelay(),
    startRelay('--drain-timeout', '1h'),
    startRelay(...EXIT_TO_LOOPBACK),
  ]);
  const stream = await dialThrough([first.link, middle.link, exit.link], await echoServer());
  const stopped = middle.stop();
  await middle.logged(/draining/);
  await expectEcho(stream, 2_000_000);
  expect(await stopped).toEqual({ code: 0, signal: null });
});

test('SIGHUP rereads the exit rules, and no address of a client or target is logged', async () => {
  const service = await echoServer('127.0.0.3');
  const config = tempFile('relay.toml', 'exit-allow = []');
  const relays = await Promise.all([startRelay('--log-level', 'debug'), startRelay('--config', config)]);
  const hops = relays.map(({ link }) => link);
  await expect(dialThrough(hops, service)).rejects.toMatchObject({ code: 'TARGET_FORBIDDEN' });
  writeFileSync(config, `exit-allow = ["${service.text}"]`);
  relays[1].reload();
  await relays[1].logged(/reloaded/);
  await expectEcho(await dialThrough(hops, service), 1000);

  connect({ ...relays[0].address(), localAddress: '127.0.0.4' })
    .on('error', () => {})
    .end('GET / HTTP/1.0\r\n\r\n');
  await Promise.all([relays[0].logged({ code: 'TLS_FAILED' }), relays[1].logged({ code: 'TARGET_FORBIDDEN' })]);
  expect(JSON.stringify(relays.map(({ records }) => records))).not.toMatch(/127\.0\.0\.[34]/);
});

test.each([
  [['--exit-policy', 'allow *:80'], /not an exit policy rule/],
  [['--nickname', 'two words'], /not a nickname/],
  [['--onion-key-grace', '1d'], /valid for a week/],
  [['--address', 'relay.example:9001'], /by IP address/],
])('tor-link %j is refused', async (flags, message) => {
  expect(await wayleave(['tor-link', '--check', ...flags])).toMatchObject({
    code: 64,
    stderr: expect.stringMatching(message),
  });
});
