import { randomUUID } from 'node:crypto';
import { jetHop, plainJetHop } from '@wayleave/jet-peer';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import { dialWebSocket } from '@wayleave/net/websocket';
import { connectTo, defer, describeWithPeers, echoServer, eventually, expectEcho, freePort } from '@wayleave/testkit';
import { createAuthority, readAll, readUntilClosed, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { REDIS_PASSWORD, startRedis } from '../../src/jet/redis.ts';
import { metric, openStream, startConnect, startExpose, startRelay } from '../../src/jet/topology.ts';
import { startHaproxy } from '../../src/peers/haproxy.ts';
import { start, wayleave } from '../../src/role.ts';
import { watchedWay } from '../../src/watched-way.ts';

async function startCluster(size, ...flags) {
  const port = await freePort();
  const redis = await startRedis(port);
  const store = `redis://:${REDIS_PASSWORD}@127.0.0.1:${port}`;
  const relays = await Promise.all(
    Array.from({ length: size }, () => startRelay('--store', store, '--admin', '0', ...flags)),
  );
  return { redis, port, relays, echo: await echoServer() };
}

const rest = (relay, method, path) => fetch(`http://${relay.address('ws').text}${path}`, { method });
const figures = (relays, name) => Promise.all(relays.map((relay) => metric(relay, name)));

describeWithPeers(['redis-server', 'haproxy'], 'three relays behind HAProxy', () => {
  test('they act as one, and streams go on when the one that holds the name is killed under load', async () => {
    const fronts = { tcp: await freePort(), ws: await freePort() };
    const urls = Object.entries(fronts).map(([scheme, port]) => `${scheme}://127.0.0.1:${port}`);
    const { relays, echo } = await startCluster(3, '--accept-proxy', '127.0.0.1', '--public-url', urls.join());
    const sections = Object.entries(fronts).map(
      ([scheme, port]) => `
listen ${scheme}
  bind 127.0.0.1:${port}
  balance roundrobin
  retries 3
  option redispatch 1
${relays.map((relay, index) => `  server r${index} ${relay.address(scheme).text} send-proxy-v2`).join('\n')}`,
    );
    await startHaproxy(sections.join(''));
    const { link } = await startExpose(echo, urls[1]);
    const local = await startConnect(link);
    const transfer = async () => expectEcho(await local.open(), 100_000);
    // Each meets the service anew, at whichever relays the balancer picks.
    for (let count = 0; count < 6; count++) {
      const closer = new AbortController();
      const dial = jetHop(link, { signal: closer.signal })(dialTcp);
      await expectEcho(await dial(NO_TARGET, { eager: count % 2 === 0 }), 100_000);
      closer.abort();
    }
    expect((await figures(relays, 'jet_forwarded_total')).filter(Boolean).length).toBeGreaterThanOrEqual(2);
    const running = await openStream(local);

    let loaded = true;
    const failures = new Set();
    const load = Array.from({ length: 4 }, async () => {
      while (loaded) await transfer().catch((error) => failures.add(error.code ?? error.message));
    });
    const holder = relays[(await figures(relays, 'jet_services')).indexOf(1)];
    await holder.stop('SIGKILL');
    await expectEcho(running, 1_000_000);
    await eventually(transfer);
    loaded = false;
    await Promise.all(load);
    // A cut transfer is an error, never a short one.
    expect([...failures].filter((code) => !/^(ECONNRESET|EPIPE)$/.test(code))).toEqual([]);
    await Promise.all(Array.from({ length: 12 }, transfer));
  });
});

describeWithPeers(['redis-server'], 'relays that share Redis', () => {
  test('running streams outlive Redis, and names and waiting peers return with it', async () => {
    const { redis, port, relays, echo } = await startCluster(2);
    const [a, b] = relays;
    const ids = ['--association', randomUUID(), '--candidate', randomUUID()];
    const [named, plain] = await Promise.all([
      startExpose(echo, a.url('ws'), '--send-proxy', 'v1'),
      start(['expose', echo.text, '--relay', a.url('tcp'), ...ids]),
    ]);
    const viaB = (link, scheme) => link.replace(a.address(scheme).text, b.address(scheme).text);
    const dialPlain = async () => {
      const connection = await plainJetHop(viaB(plain.link, 'tcp'))(dialTcp)(NO_TARGET);
      defer(() => connection.destroy());
      return connection;
    };
    const stream = await openStream({ open: dialPlain });
    await eventually(async () => expect(await metric(a, 'jet_waiting_peers')).toBe(1));

    await redis.kill();
    await expectEcho(stream, 5_000_000);
    const refused = await wayleave(['connect', viaB(named.link, 'ws')]);
    expect([refused.code, refused.stderr]).toEqual([69, expect.stringContaining('the relay cannot use its store')]);
    expect((await rest(b, 'GET', '/health')).status).toBe(503);

    await startRedis(port);
    await eventually(async () => expectEcho(await dialPlain(), 1000));
    await eventually(async () => {
      const { stdout } = await wayleave(['connect', viaB(named.link, 'ws')]);
      expect(stdout).toMatch(new RegExp(`^PROXY TCP4 127.0.0.1 127.0.0.1 \\d+ ${b.address('ws').port}\r\n$`));
    });
    expect(JSON.stringify([a.records, b.records])).not.toContain(REDIS_PASSWORD);
  });

  test('associations and names are the same everywhere, and the cluster port is closed to others', async () => {
    const { relays, echo } = await startCluster(2, '--association-ttl', '6s');
    const [a, b] = relays;
    const id = randomUUID();
    await rest(a, 'POST', `/jet/association/${id}`);
    const { candidates } = await (await rest(b, 'POST', `/jet/gather/${id}`)).json();
    expect(await (await rest(a, 'POST', `/jet/gather/${id}`)).json()).toEqual({ id, candidates });
    const waiting = await dialWebSocket(dialTcp, new URL(`/jet/accept/${id}/${candidates[1].id}`, a.url('ws')));
    await rest(b, 'DELETE', `/jet/association/${id}`);
    await expect(readAll(waiting)).rejects.toMatchObject({ code: 'ECONNRESET' });

    await startExpose(echo, a.url('ws'));
    const { stderr } = await wayleave(['expose', echo.text, '--relay', b.url('ws'), '--name', 'demo']);
    expect(stderr).toContain('the name belongs to another key');

    const { host, port } = await a.logged(/joined the cluster/);
    const stranger = await connectTo({ host, port });
    // A hello whose token is "x".
    stranger.write(Buffer.from('000981a5746f6b656ea178', 'hex'));
    stranger.write('GET /health HTTP/1.1\r\n\r\n');
    expect(await readUntilClosed(stranger)).toHaveLength(0);
    await a.logged({ code: 'JET_NOT_A_MEMBER' });
  });

  test('the workers of one relay act as one too', async () => {
    const { relays, echo } = await startCluster(1, '--workers', '2');
    const local = await startConnect((await startExpose(echo, relays[0].url('ws'))).link);
    await Promise.all(Array.from({ length: 12 }, async () => expectEcho(await local.open(), 100_000)));
    expect(relays[0].records.filter(({ msg }) => msg === 'joined the cluster')).toHaveLength(2);
  });

  test('the store and the other relays are dialled through --via, and rediss:// is checked against --ca', async () => {
    const [port, authority, echo] = [await freePort(), await createAuthority(), await echoServer()];
    const { cert, key } = await authority.issue();
    const files = { 'tls-cert-file': tempFile('cert.pem', cert), 'tls-key-file': tempFile('key.pem', key) };
    await startRedis(0, { ...files, 'tls-port': String(port), 'tls-auth-clients': 'no' });
    const store = ['--store', `rediss://:${REDIS_PASSWORD}@127.0.0.1:${port}`];
    const untrusting = await wayleave(['jet-relay', '--listen', '0', ...store]);
    expect([untrusting.code, untrusting.stderr]).toEqual([69, expect.stringContaining('TLS handshake failed')]);

    const { via, dialled } = await watchedWay();
    const [a, b] = await Promise.all([1, 2].map(() => startRelay(...store, '--ca', authority.caFile, ...via)));
    const { link } = await startExpose(echo, a.url('ws'));
    const local = await startConnect(link.replace(a.address('ws').text, b.address('ws').text));
    await expectEcho(await local.open(), 100_000);
    expect(new Set(dialled.slice(2))).toEqual(new Set([(await a.logged(/joined the cluster/)).port]));
    expect(dialled.slice(0, 2)).toEqual([port, port]);
  });

  test('a wrong password is one clear line, without the password', async () => {
    const port = await freePort();
    await startRedis(port);
    const { code, stderr } = await wayleave([
      'jet-relay',
      '--listen',
      '0',
      '--store',
      `redis://:hunter2@127.0.0.1:${port}`,
    ]);
    expect([code, stderr]).toEqual([
      69,
      expect.stringMatching(/^wayleave jet-relay: cannot use the store .*WRONGPASS.*\n$/),
    ]);
    expect(stderr).not.toContain('hunter2');
  });
});
