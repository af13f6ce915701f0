import { join } from 'node:path';
import { describeWithPeers, freePort, tempDir, tempFile } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { startExpose, startRelay } from '../../src/jet/topology.ts';
import { argumentsOf, blockOf, startFront } from '../../src/peers/manual-front.ts';
import { FREERDP, startOffice } from '../../src/rdg/freerdp.ts';
import { httpsFlags, startGateway, TOKEN_KEY, tokenFor, USERS } from '../../src/rdg/gateway.ts';
import { start, wayleave } from '../../src/role.ts';

const ALICE = ['/gu:alice', '/gp:secret', '/gd:X'];
const TRANSPORTS = { websocket: '/gt:http', http: '/gt:http,no-websockets', rpc: '/gt:rpc' };

describeWithPeers([...FREERDP, 'nginx'], 'xfreerdp', () => {
  let office, gateway;
  const connect = (desktop, flags, via = gateway.address().text) =>
    office.connect(`/v:${desktop}`, '/u:x', `/g:${via}`, ...flags);

  beforeAll(async () => {
    office = await startOffice();
    const { link } = await startExpose(office.address, (await startRelay()).url('ws'));
    const desktops = [`office=${link}`, `bobs=${link}`, 'down=127.0.0.1:9'].flatMap((each) => ['--desktop', each]);
    gateway = await startGateway(...desktops, '--desktop-users', 'bobs=bob', '--rpc-listen', '0');
  });

  async function expectSession(open, fields) {
    const from = gateway.records.length;
    const client = open();
    await office.expectWorking(client);
    await client.kill();
    const record = await gateway.logged(/^tunnel ended$/, from);
    expect(record).toMatchObject({ user: 'alice', desktop: 'office', ...fields });
    expect(Math.min(record.sent, record.received)).toBeGreaterThan(500);
  }

  test.each([
    ['its defaults', [], 'websocket'],
    ...Object.entries(TRANSPORTS).map(([transport, flag]) => [flag, [flag], transport]),
  ])('with %s it shows a desktop behind a link, and types on it', async (_, flags, transport) => {
    await expectSession(() => connect('office', ALICE.concat(flags)), { transport });
  });

  test('it opens a .rdp file, whose token logs in', async () => {
    const file = join(tempDir(), 'office.rdp');
    const flags = ['--gateway', gateway.address().text, '--user', 'Alice', '--token-key', TOKEN_KEY, '--out', file];
    await wayleave(['rdp-file', 'office', ...flags]);
    await expectSession(() => office.connect(file), { transport: 'websocket' });
  });

  test('RPC works through a proxy in another process', async () => {
    const server = gateway.address('tcp').text;
    const flags = ['--users', tempFile('users', USERS), '--allow', server, '--map', `localhost:3388=${server}`];
    const proxy = await start(['rpch-proxy', ...(await httpsFlags()), ...flags]);
    await expectSession(() => connect('office', [...ALICE, '/gt:rpc'], proxy.address().text), { transport: 'rpc' });
  });

  test("a token crosses the manual's nginx, with and without a WebSocket", async () => {
    const changes = { ':8081': ':0', 'token.key': tempFile('key', TOKEN_KEY), '10.0.0.7:3389': office.address.text };
    const behind = await start(argumentsOf(blockOf('rd-gateway.md', 'sh', '--trust-front'), changes));
    const port = await freePort();
    await startFront('nginx', blockOf('rd-gateway.md', 'nginx'), port, { '127.0.0.1:8081': behind.address().text });
    for (const transport of ['websocket', 'http']) {
      const client = connect('office', [`/gat:${await tokenFor('alice')}`, TRANSPORTS[transport]], `127.0.0.1:${port}`);
      await office.expectWorking(client);
      await client.kill();
      expect(await behind.logged({ msg: 'tunnel ended', transport })).toMatchObject({ user: 'alice' });
    }
  });

  test('the session lives through a restart of the JET relay', async () => {
    const args = ['jet-relay', '--listen', `ws://127.0.0.1:${await freePort()}`];
    const relay = await start(args);
    const { link } = await startExpose(office.address, relay.url());
    const own = await startGateway('--desktop', `office=${link}`);
    const client = connect('office', ALICE, own.address().text);
    await office.expectWorking(client);
    await relay.stop('SIGKILL');
    await start(args);
    await office.expectWorking(client);
    expect(own.records.filter(({ msg }) => msg === 'tunnel ended')).toEqual([]);
  });

  async function expectRefusal(desktop, flags, code, said) {
    const from = gateway.records.length;
    const client = connect(desktop, flags);
    expect(await client.exited).toBeGreaterThan(0);
    expect(client.stdout + client.stderr).toMatch(said);
    await gateway.logged({ code }, from);
  }

  test.each(Object.keys(TRANSPORTS))('over %s each refusal stops it, and it says why', async (transport) => {
    const flag = TRANSPORTS[transport];
    const wrong = ['/gu:bob', '/gp:wrong', '/gd:X', flag];
    await expectRefusal('office', wrong, 'RPCH_AUTH_FAILED', /ACCESS_DENIED|AUTHENTICATION_FAILED/);
    await expectRefusal('bobs', [...ALICE, flag], 'RDG_DESKTOP_FORBIDDEN', /RAP_ACCESSDENIED/);
    await expectRefusal('down', [...ALICE, flag], 'RDG_DESKTOP_UNREACHABLE', /TS_CONNECTFAILED/);
  });

  test('an expired token stops it, and it says why', async () => {
    const token = await tokenFor('alice', { now: 0 });
    await expectRefusal('office', [`/gat:${token}`], 'RDG_TOKEN_REFUSED', /COOKIE_AUTHENTICATION_ACCESS_DENIED/);
  });
});
