import { randomUUID } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { connectTo, echoServer, eventually, expectEcho, freePort, readAll, readBytes } from '@wayleave/testkit';
import { serveTcp, tempDir, tempFile } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { metric, startConnect, startExpose, startRelay } from '../../src/jet/topology.ts';
import { start, wayleave } from '../../src/role.ts';

const ECHOED = { code: 0, stdout: 'hi', stderr: '' };
const sayHi = (...route) => wayleave(['connect', ...route], { input: 'hi' });
let relay, echo, exposer;

beforeAll(async () => {
  [relay, echo] = await Promise.all([startRelay('--admin', '0'), echoServer()]);
  exposer = await startExpose(echo, relay.url('ws'), '--admin', '0');
});

test('many connections share one meeting, and every table empties again', async () => {
  const local = await startConnect(exposer.link);
  await Promise.all(Array.from({ length: 100 }, async () => expectEcho(await local.open(), 50_000)));
  await eventually(async () => {
    const atRelay = ['jet_associations', 'jet_waiting_peers'].map((name) => metric(relay, name));
    expect(await Promise.all([...atRelay, metric(exposer, 'jet_negotiations')])).toEqual([0, 0, 0]);
  });
  expect([await metric(exposer, 'connections_total'), await metric(exposer, 'jet_sessions')]).toEqual([100, 1]);
});

test('the link is all of stdout, is in no log, and stays the same across a restart', async () => {
  const state = tempDir();
  const first = await startExpose(echo, relay.url('ws'), '--name', 'lasting', '--state', state);
  await first.stop('SIGKILL');
  const second = await startExpose(
    echo,
    relay.url('ws'),
    '--name',
    'lasting',
    '--state',
    state,
    '--log-level',
    'debug',
  );
  expect([second.link, first.stdout]).toEqual([first.link, `${first.link}\n`]);
  expect(await sayHi(first.link)).toEqual(ECHOED);
  expect(JSON.stringify([second.records, relay.records])).not.toContain(first.link.slice(-20));
  expect(readdirSync(join(state, 'names'))).toEqual(['lasting.json']);
  expect(statSync(join(state, 'names', 'lasting.json')).mode & 0o777).toBe(0o600);
});

test('a wrong key, an unknown name and a refused target each get their own line, and service goes on', async () => {
  const stranded = await startExpose({ text: `127.0.0.1:${await freePort()}` }, relay.url('ws'), '--name', 'down');
  const wrongKey = exposer.link.replace(/[\w-]+$/, 'A'.repeat(43));
  const results = await Promise.all(
    [wrongKey, exposer.link.replace('demo', 'nobody'), stranded.link].map((link) => sayHi(link)),
  );
  const at = `wayleave connect: jet://${relay.address('ws').text}: `;
  expect(results.map(({ code, stdout, stderr }) => [code, stdout, stderr.replace(at, '')])).toEqual([
    [76, '', "the service does not accept the link's key; copy the link that expose prints now\n"],
    [76, '', 'the relay knows no service of that name; check the link, and that expose is running\n'],
    [69, '', 'the exposed service refused the connection; check that it is running\n'],
  ]);
  await Promise.all([exposer.logged({ code: 'JET_WRONG_KEY' }), stranded.logged({ code: 'ECONNREFUSED' })]);
  expect(await sayHi(exposer.link)).toEqual(ECHOED);
});

test('expose refuses to start under a name that another key holds', async () => {
  const { code, stderr } = await wayleave(['expose', echo.text, '--relay', relay.url('ws'), '--name', 'demo']);
  expect([code, stderr]).toEqual([76, expect.stringContaining('the name belongs to another key')]);
});

test('a guarded relay wants its key from expose, and none from those who have the link', async () => {
  const guarded = await startRelay('--api-key-file', tempFile('keys', 'one\r\ntwo\r\n'));
  const { code, stderr } = await wayleave(['expose', echo.text, '--relay', guarded.url('ws'), '--api-key', 'three']);
  expect([code, stderr]).toEqual([76, expect.stringContaining('wants a valid API key')]);
  expect(await sayHi((await startExpose(echo, guarded.url('ws'), '--api-key', 'two')).link)).toEqual(ECHOED);
});

test('a direct candidate wins, needs no relay once chosen, and is left out by `transports`', async () => {
  const own = await startRelay();
  const direct = await startExpose(echo, own.url('ws'), '--direct', '127.0.0.1:0');
  const [local, relayed] = await Promise.all(
    ['', '?transports=ws'].map((query) => startConnect(direct.link + query, '--log-level', 'debug')),
  );
  await expectEcho(await relayed.open(), 1000);
  await relayed.logged({ candidate: `${own.url('ws')}?ctype=relay` });

  const client = await local.open();
  await expectEcho(client, 1000, { halfClose: false });
  await local.logged({ candidate: `${direct.url()}?ctype=host` });
  await local.logged({ path: 'direct' });
  expect(relayed.records.filter(({ path }) => path === 'direct')).toEqual([]);
  await own.stop('SIGKILL');
  await expectEcho(client, 1_000_000);
});

test('a candidate that never answers holds nobody up, and is closed', async () => {
  let open = 0;
  const hole = await serveTcp((socket) => {
    open++;
    socket
      .resume()
      .on('end', () => socket.end())
      .on('close', () => open--);
  });
  const port = await freePort();
  const urls = [`tcp://${hole.text}`, `ws://127.0.0.1:${port}`];
  await startRelay('--listen', urls[1], '--public-url', urls.join());
  const { link } = await startExpose(echo, urls[1]);
  expect(await sayHi(link)).toEqual(ECHOED);
  await eventually(() => expect(open).toBe(0));
});

test('--send-proxy shows the service the address from which its client reached the relay', async () => {
  const behindBalancer = await startRelay('--accept-proxy', '127.0.0.1');
  const from = (host) =>
    serveTcp((socket) => {
      void connectTo(behindBalancer.address('ws')).then((onward) => {
        onward.write(`PROXY TCP4 ${host} 198.51.100.1 4711 443\r\n`);
        socket.pipe(onward).pipe(socket);
      });
    });
  const [forService, forClient] = [await from('192.0.2.1'), await from('203.0.113.7')];
  const { link } = await startExpose(echo, `ws://${forService.text}`, '--send-proxy', 'v1', '--transports', 'ws');
  const { stdout } = await sayHi(link.replace(forService.text, forClient.text));
  expect(stdout).toBe('PROXY TCP4 203.0.113.7 198.51.100.1 4711 443\r\nhi');
});

test('plain JET serves one client after another, and several at once, with a server that speaks first', async () => {
  const service = await serveTcp((socket) => socket.write('hello', () => socket.pipe(socket)));
  const [association, candidate] = [randomUUID(), randomUUID()];
  const ids = ['--association', association, '--candidate', candidate];
  const { link } = await start(['expose', service.text, '--relay', relay.url('tcp'), ...ids]);
  expect(link).toBe(`jet-${relay.url('tcp')}/${association}/${candidate}`);
  const local = await startConnect(link.replace('jet-tcp', 'jet-tcp-connect'));
  const clients = [];
  for (let count = 0; count < 3; count++) {
    const client = await local.open();
    expect(String(await readBytes(client, 5))).toBe('hello');
    client.write('a');
    expect(String(await readBytes(client, 1))).toBe('a');
    clients.push(client);
  }
  for (const client of clients) expect(String(await readAll(client.end('z')))).toBe('z');
});
