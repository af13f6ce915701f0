import { createServer } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { closeLater, connectTo, createAuthority, describeWithPeers, expectEcho } from '@wayleave/testkit';
import { LOOPBACK_ONLY, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { createHome, createInternet, NAT_PEERS, RELAY_IP } from '../../src/jet/nats.ts';
import { complaints, openStream } from '../../src/jet/topology.ts';
import { privateHome, wayleave } from '../../src/role.ts';

/** A relay, and two homes. Unix sockets lead from the test into one, and from the other to an echo. */
async function createWorld({ randomPorts = false, scheme = 'ws' } = {}) {
  const [internet, folder, authority] = [await createInternet(), tempDir(), await createAuthority()];
  const { certFile, keyFile } = await authority.issue(RELAY_IP);
  const tls = scheme === 'wss' ? ['--tls-cert', certFile, '--tls-key', keyFile] : [];
  const trust = ['--ca', authority.caFile];
  const [relay, serviceHost, clientHost] = await Promise.all([
    internet.start(['jet-relay', '--listen', `${scheme}://${RELAY_IP}:0`, '--allow-anonymous', ...tls]),
    createHome(internet, 1),
    createHome(internet, 2, { randomPorts }),
  ]);
  const [echo, entrance, env] = [join(folder, 'echo'), join(folder, 'entrance'), privateHome()];
  const server = createServer({ allowHalfOpen: true }, (socket) => socket.on('error', () => {}).pipe(socket));
  await once(closeLater(server).listen(echo), 'listening');
  return {
    internet,
    relay,
    clientHost,
    expose: (...flags) =>
      serviceHost.start(['expose', `unix:${echo}`, '--relay', relay.url(), ...trust, ...flags], env),
    connect: (link) => clientHost.start(['connect', link, '--listen', `unix:${entrance}`, '--punch', ...trust], env),
    open: () => openStream({ open: () => connectTo({ path: entrance }) }),
    paths: async () => {
      const { roles } = JSON.parse((await wayleave(['status', '--json'], { env })).stdout);
      return Object.fromEntries(roles.map(({ name, connections }) => [name, connections[0].details.via]));
    },
    probe: async (route, probeEnv) => {
      const { code, stdout } = await clientHost.wayleave(['probe', ...route, '--punch', '--json', ...trust], probeEnv);
      expect(code, stdout).toBe(0);
      return JSON.parse(stdout).hops.slice(-2);
    },
  };
}

const keepEchoing = (stream) => expectEcho(stream, 200_000, { halfClose: false });

/** Sends until `event`, so that bytes are on their way when it happens. */
async function echoUntil(stream, event) {
  let happened = false;
  const done = event.finally(() => (happened = true));
  do await keepEchoing(stream);
  while (!happened);
  return done;
}

describeWithPeers([LOOPBACK_ONLY, ...NAT_PEERS, 'curl'], 'punching', () => {
  test('between two NATs, a running stream moves to the direct path and outlives the relay', async () => {
    const { relay, expose, connect, open, paths } = await createWorld({ scheme: 'wss' });
    const service = await expose('--punch');
    const client = await connect(service.link);
    const stream = await open();
    await echoUntil(stream, client.logged({ code: 'JET_DIRECT' }));
    expect(await paths()).toEqual({ connect: 'direct', expose: 'direct' });
    expect(complaints(relay, service, client)).toEqual([]);

    await relay.stop('SIGKILL');
    await expectEcho(stream, 1_000_000);
    await expectEcho(await open(), 1000);
  });

  test('when the direct path breaks, the stream goes back to the relay and then tries again', async () => {
    const { internet, expose, connect, open } = await createWorld();
    const client = await connect((await expose('--punch')).link);
    const stream = await open();
    await client.logged({ code: 'JET_DIRECT' });
    const from = client.records.length;
    await internet.shell(`nft 'table ip cut {
      chain between { type filter hook forward priority filter; meta l4proto tcp reject with tcp reset; }
    }'`);
    await keepEchoing(stream);
    await client.logged({ msg: 'the streams go on', path: 'relay over ws' }, from);

    await internet.shell('nft delete table ip cut');
    await client.logged({ code: 'JET_DIRECT' }, from);
    await expectEcho(stream, 200_000);
  });

  test('behind a NAT that randomises ports, the stream stays on the relay, undisturbed', async () => {
    const { relay, expose, connect, open, paths } = await createWorld({ randomPorts: true });
    const service = await expose('--punch');
    const client = await connect(service.link);
    const stream = await open();
    await keepEchoing(stream);
    await client.logged({ code: 'JET_NOT_DIRECT', reason: 'JET_PUNCH_FAILED' });
    expect(await paths()).toEqual({ connect: 'relay over ws', expose: 'relay' });
    await expectEcho(stream, 200_000);
    expect(client.records.filter(({ code }) => /JET_DIRECT|JET_CARRIER_LOST/.test(code))).toEqual([]);
    expect(complaints(relay, service, client)).toEqual([]);
  });

  test('probe says which path there is; there is none without consent, or around a proxy', async () => {
    const { internet, relay, clientHost, expose, probe } = await createWorld();
    const [willing, unwilling, proxy] = await Promise.all([
      expose('--punch', '--name', 'willing'),
      expose('--name', 'unwilling'),
      internet.start(['connect', '--socks', `${RELAY_IP}:0`, '--allow-anonymous']),
    ]);
    const socks = `socks5://${proxy.address().text}`;
    const hidden = await expose('--punch', '--name', 'hidden', '--via', socks);
    expect(complaints(hidden)).toEqual(['JET_CANNOT_PUNCH']);
    const relayed = (reason) => [{ path: 'relay over ws' }, { hop: 'punch', note: expect.stringContaining(reason) }];

    expect(await probe([willing.link])).toMatchObject([{ path: 'direct' }, { note: 'a direct path works' }]);
    expect(await probe([unwilling.link])).toMatchObject(relayed('has no --punch'));
    expect(await probe([hidden.link])).toMatchObject(relayed('cannot use it'));
    expect(await probe([socks, willing.link])).toMatchObject(relayed('around a proxy'));
    expect(await probe([willing.link], { ALL_PROXY: socks })).toMatchObject(relayed('around a proxy'));

    const health = `curl --silent --include --noproxy '*' http://${relay.address().text}/jet/health`;
    expect(await clientHost.shell(health)).toMatch(/^Jet-Seen: 11\.0\.2\.2:\d+/m);
    expect(await clientHost.shell(`${health} --header 'X-Forwarded-For: 11.0.9.9'`)).toMatch(
      /^(?!.*Jet-Seen).*healthy/s,
    );
  });
});
