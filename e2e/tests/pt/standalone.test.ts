import { join } from 'node:path';
import { parseBridge } from '@wayleave/core/pt';
import { connectTo, echoServer, expectEcho, readAll, serveTcp, tempDir, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { start, wayleave } from '../../src/role.ts';

test('a server from a config file prints a link that connect takes, as it does the bridge line', async () => {
  const text = `transport = "obfs4"\nlisten = "127.0.0.1:0"\ntarget = "${(await echoServer()).text}"\nstate = "keys"\n`;
  const config = tempFile('bridge.toml', text);
  const server = await start(['pt-server', '--config', config]);
  const { args } = parseBridge(server.link);
  const line = `Bridge obfs4 ${server.address().text} ${'AB'.repeat(20)} cert=${args.cert} iat-mode=0`;
  for (const hop of [server.link, line]) {
    expect(await wayleave(['connect', hop], { input: 'hello' })).toEqual({ code: 0, stdout: 'hello', stderr: '' });
  }
  await server.stop();
  expect(server.stdout).toContain(`\nLINK ${server.link}\n`);
  expect(JSON.stringify(server.records)).not.toContain(args.cert);
  const again = await start([
    'pt-server',
    '--transport',
    'obfs4',
    '--to',
    '127.0.0.1:1',
    '--state',
    join(config, '../keys'),
  ]);
  expect(parseBridge(again.link).args).toEqual(args);
});

test("shapeshifter-dispatcher's command lines work", async () => {
  const echo = await echoServer();
  const common = ['pt', '-transparent', '-state', tempDir(), '-transports', 'obfs4'];
  const addresses = `-bindhost 127.0.0.1 -bindport 0 -targethost ${echo.host} -targetport ${echo.port}`;
  const server = await start([...common, '-server', ...addresses.split(' '), '-options', '{"iat-mode": "0"}']);
  const optionsFile = tempFile('obfs4.json', JSON.stringify(parseBridge(server.link).args, null, 2));
  const flags = [
    '-client',
    '-target',
    server.address().text,
    '-proxylistenaddr',
    '127.0.0.1:0',
    '-optionsFile',
    optionsFile,
  ];
  const client = await start([...common, ...flags]);
  await expectEcho(await connectTo(client.address()), 2_000_000);
  expect(client.stdout).toBe(`VERSION 2\nCMETHOD obfs4 transparent-TCP ${client.address().text}\nCMETHODS DONE\n`);
});

test('--send-proxy tells the service the client, and logs do not unless asked', async () => {
  const service = await serveTcp((socket) => socket.once('data', (bytes) => socket.end(bytes)));
  for (const unsafe of [false, true]) {
    const flags = ['--transport', 'webtunnel', '--to', service.text, '--send-proxy', 'v1', `-unsafeLogging=${unsafe}`];
    const server = await start(['pt-server', ...flags]);
    const [client, stranger] = [await connectTo(server.address()), await connectTo(server.address())];
    client.write(
      'GET / HTTP/1.1\r\nConnection: upgrade\r\nUpgrade: websocket\r\nX-Forwarded-For: 198.51.100.7\r\n\r\n',
    );
    expect((await readAll(client)).toString()).toMatch(/\r\nPROXY TCP4 198\.51\.100\.7 127\.0\.0\.1 /);
    stranger.write('GET / HTTP/1.1\r\n\r\n');
    const record = await server.logged({ code: 'PT_HTTP_NOT_FOUND' });
    expect(record.client).toBe(unsafe ? `127.0.0.1:${stranger.localPort}` : undefined);
  }
});

test('* runs every transport', async () => {
  const server = await start(['pt-server', '--transports', '*', '--to', '127.0.0.1:1']);
  await server.stop();
  expect(server.stdout.match(/(?<=^LINK )\w+/gm)).toEqual(['obfs4', 'webtunnel', 'websocket', 'meek']);
});

test.for([
  ['pt-server --transport obfs4', 64, /--target is missing/],
  ['pt-server --transport obfs5 --to 127.0.0.1:1 --check', 64, /no transport "obfs5"; use obfs4, /],
  ['pt-server --transport obfs4 --to 127.0.0.1:1 -udp --send-proxy v1', 64, /needs a plain TCP target/],
  ['pt-server --transport obfs4 --to 127.0.0.1:1 -udp --via socks5://127.0.0.1:1', 64, /cannot carry datagrams/],
  ['pt-client --transport obfs4 -transparent --target 127.0.0.1:1', 64, /cert is missing/],
  ['pt-client --transport obfs4 --listen 0.0.0.0:0 --check', 78, /open to anyone.*--allow-anonymous/],
] as const)('%s fails in one line', async ([line, exitCode, message]) => {
  const { code, stdout, stderr } = await wayleave(line.split(' '));
  expect([code, stdout, stderr.trimEnd().split('\n')]).toEqual([exitCode, '', [expect.stringMatching(message)]]);
});
