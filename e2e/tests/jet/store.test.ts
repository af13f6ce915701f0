import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { createJetRelay } from '@wayleave/jet-relay';
import { dialTcp } from '@wayleave/net';
import { closeLater, createAuthority, defer, describeWithPeers, eventually, freePort } from '@wayleave/testkit';
import { RecordingLogger } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { REDIS_PASSWORD, startRedis } from '../../src/jet/redis.ts';
import { startRelay } from '../../src/jet/topology.ts';

async function startStore(settings) {
  const port = await freePort();
  await startRedis(port, settings);
  const cli = async (line) => {
    const args = ['-p', String(port), '--no-auth-warning', '-a', REDIS_PASSWORD, ...line.split(' ')];
    return (await promisify(execFile)('redis-cli', args)).stdout;
  };
  return { port, cli, url: `redis://:${REDIS_PASSWORD}@127.0.0.1:${port}` };
}

async function join(store, more) {
  const [log, outages] = [new RecordingLogger(), []];
  const cluster = { store, onOutage: (reason) => outages.push(reason), ...more };
  const relay = closeLater(await createJetRelay({ listen: ['ws://127.0.0.1:0'], log, cluster }));
  const status = async (method, path) =>
    (await fetch(relay.endpoints[0].url.replace('ws', 'http') + path, { method })).status;
  const create = (id = randomUUID()) => status('POST', `/jet/association/${id}`);
  return {
    outages,
    create,
    said: () => log.records.map(({ msg }) => msg).join('\n'),
    becomes: (wanted) =>
      eventually(async () => expect([await status('GET', '/health'), await create()]).toEqual([wanted, wanted])),
  };
}

describeWithPeers(['redis-server'], 'a relay and its store', () => {
  test('after a failover it finds the new primary', async () => {
    const settings = { masterauth: REDIS_PASSWORD, 'repl-diskless-sync-delay': '0' };
    const [first, second] = [await startStore(settings), await startStore(settings)];
    await second.cli(`replicaof 127.0.0.1 ${first.port}`);
    await eventually(async () => expect(await first.cli('info replication')).toContain('state=online'));
    let { port } = first;
    const relay = await join(first.url, { dial: (target, options) => dialTcp({ ...target, port }, options) });
    expect(await first.cli('failover')).toBe('OK\n');
    await eventually(() => expect(relay.said()).toMatch(/READONLY.*that is a replica/));
    await relay.becomes(503);
    ({ port } = second);
    await relay.becomes(200);
  });

  test('it notices a frozen store with no request to show it', async () => {
    const { cli, url } = await startStore();
    const pid = Number(/process_id:(\d+)/.exec(await cli('info server'))[1]);
    const relay = await join(url);
    process.kill(pid, 'SIGSTOP');
    try {
      await eventually(() => expect(relay.outages).toContain('it does not answer'));
      await relay.becomes(503);
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    await relay.becomes(200);
    expect(relay.outages.at(-1)).toBeUndefined();
  });

  test('a full store is unhealthy, for a relay that starts meanwhile too', async () => {
    const { cli, url } = await startStore();
    const relays = [await join(url)];
    await cli('config set maxmemory 1');
    relays.push(await join(url));
    for (const relay of relays) {
      await relay.becomes(503);
      expect(relay.said()).toMatch(/OOM.*raise its maxmemory/);
    }
    await cli('config set maxmemory 0');
    for (const relay of relays) await relay.becomes(200);
  });

  test("the manual's ACL is enough, and each command of it is needed at start and later", async () => {
    const { cli, port } = await startStore();
    const url = `redis://relay:secret@127.0.0.1:${port}`;
    await cli('acl setuser relay on >secret ~wayleave:jet:* +get +set +del +eval +info');
    for (const command of ['get', 'set', 'del', 'eval']) {
      await cli(`acl setuser relay -${command}`);
      await expect(join(url), command).rejects.toMatchObject({ hint: expect.stringContaining('+eval') });
      await cli(`acl setuser relay +${command}`);
    }
    const relay = await join(url);
    await relay.becomes(200);
    expect(relay.said()).not.toContain('noeviction');
    await cli('acl setuser relay -info');
    expect((await join(url)).said()).toContain('INFO does not give');
    await cli('acl setuser relay -eval');
    await relay.becomes(503);
    expect(relay.said()).toContain('NOPERM');
  });

  test('a changed password is logged as that, and neither password is', async () => {
    const { cli, url } = await startStore();
    const relay = await join(url);
    await cli('acl setuser default resetpass >another-password');
    await promisify(execFile)('redis-cli', [
      '-u',
      url.replace(/:[\w-]+@/, 'default:another-password@'),
      'client',
      'kill',
      'type',
      'normal',
    ]);
    await eventually(() => expect(relay.said()).toContain('WRONGPASS'));
    expect(relay.said()).not.toMatch(/(store|another)-password/);
  });

  test("it outlasts Redis's shortest idle timeout", async () => {
    const { cli, port, url } = await startStore({ timeout: '1' });
    const relay = await join(url);
    const idler = await dialTcp({ host: '127.0.0.1', port });
    defer(() => idler.destroy());
    await new Promise((resolve) => idler.on('end', resolve).resume());
    expect(await cli('client list')).toMatch(/age=[1-9].*cmd=eval/);
    expect(relay.outages).toEqual([]);
  });

  test('it warns of a store that evicts, and of one that wants no password', async () => {
    const { url } = await startStore({ 'maxmemory-policy': 'volatile-lru', requirepass: '' });
    expect((await join(url)).said()).toMatch(/asks for no password.*\n.*volatile-lru; it must be noeviction/);
  });

  test('it uses the database that it is given, or does not start', async () => {
    const { cli, url } = await startStore();
    await (await join(`${url}/3`)).becomes(200);
    expect(await cli('info keyspace')).toMatch(/Keyspace\s+db3:/);
    await expect(join(`${url}/99`)).rejects.toThrow('DB index is out of range');
    await expect(join(`${url}/three`)).rejects.toMatchObject({ code: 'BAD_VALUE' });
  });

  test('it does not start on a node of Redis Cluster', async () => {
    const { url } = await startStore({ 'cluster-enabled': 'yes', 'cluster-port': String(await freePort()) });
    await expect(join(url)).rejects.toMatchObject({ hint: expect.stringContaining('Redis Cluster') });
  });

  test('a key that holds something else fails its own request, and the log gives why but not the id', async () => {
    const { cli, url } = await startStore();
    const [relay, list, text] = [await join(url), randomUUID(), randomUUID()];
    await cli(`lpush wayleave:jet:association:${list} x`);
    await cli(`set wayleave:jet:association:${text} words`);
    expect([await relay.create(list), await relay.create(text), await relay.create()]).toEqual([503, 503, 200]);
    expect(relay.said()).toMatch(/WRONGTYPE.*not one of ours/s);
    expect(relay.said()).not.toContain(list);
  });

  test('it shows a client certificate, and says when one is wanted', async () => {
    const [port, authority] = [await freePort(), await createAuthority()];
    const { certFile, keyFile } = await authority.issue();
    const files = { 'tls-cert-file': certFile, 'tls-key-file': keyFile, 'tls-ca-cert-file': authority.caFile };
    await startRedis(0, { ...files, 'tls-port': String(port) });
    const url = `rediss://:${REDIS_PASSWORD}@127.0.0.1:${port}`;
    await expect(join(url, { ca: authority.ca })).rejects.toMatchObject({
      hint: expect.stringContaining('--store-cert'),
    });
    await expect(join(url.replace('rediss', 'redis'))).rejects.toMatchObject({
      hint: expect.stringContaining('rediss://'),
    });
    const flags = ['--ca', authority.caFile, '--store-cert', certFile, '--store-key', keyFile];
    const relay = await startRelay('--store', url, ...flags);
    expect((await fetch(`http://${relay.address('ws').text}/health`)).status).toBe(200);
  });

  test('/healthz tells of the store, even when only a worker has lost it', async () => {
    const { cli, port } = await startStore();
    await cli('acl setuser relay on >secret ~* +@all');
    const relay = await startRelay(
      '--store',
      `redis://relay:secret@127.0.0.1:${port}`,
      '--admin',
      '0',
      '--workers',
      '2',
    );
    const healthz = (status, text) =>
      eventually(async () => {
        const response = await fetch(`${relay.adminUrl}/healthz`);
        expect([response.status, await response.text()]).toEqual([status, expect.stringMatching(text)]);
      });
    const [first, worker] = [...(await cli('client list')).matchAll(/^id=(\d+) .* user=relay /gm)].map(([, id]) => id);
    await cli('acl setuser relay off');
    await cli(`client kill id ${worker}`);
    await healthz(503, /^[^:]*a worker: it is waiting for the store: WRONGPASS\n/);
    await cli(`client kill id ${first}`);
    await healthz(503, /for the store: WRONGPASS.*a worker|a worker.*and for the store/);
    await cli('acl setuser relay on');
    await healthz(200, /./);
  });
});
