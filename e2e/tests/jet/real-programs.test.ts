import { createServer } from 'node:http';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import { connectTo, createAuthority, describeWithPeers, echoServer, expectEcho, freePort } from '@wayleave/testkit';
import { Program, readUntilClosed, run, serve, tempFile, waitForPort } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import {
  complaints,
  openStream,
  startConnect,
  startExpose,
  startRelay,
  startTlsRelay,
} from '../../src/jet/topology.ts';
import { startHaproxy } from '../../src/peers/haproxy.ts';
import { startNginx } from '../../src/peers/nginx.ts';
import { startSshd } from '../../src/peers/openssh.ts';
import { start } from '../../src/role.ts';

describeWithPeers(['ssh', 'sshd', 'ssh-keygen'], 'OpenSSH', () => {
  test('the link works unquoted as a ProxyCommand', async () => {
    const [{ port, clientArgs }, relay] = await Promise.all([startSshd(), startRelay()]);
    const { link } = await startExpose({ text: `127.0.0.1:${port}` }, relay.url('ws'));
    const proxyCommand = `ProxyCommand=${process.execPath} ${WAYLEAVE_BIN} connect ${link}`;
    const args = [...clientArgs, '-o', proxyCommand, 'behind-nat', 'wc -c'];
    const result = await run('ssh', args, { input: Buffer.alloc(3_000_000) });
    expect(result).toEqual({ code: 0, stdout: '3000000\n', stderr: '' });
  });
});

describeWithPeers(['curl', 'tinyproxy'], 'curl', () => {
  test('a page is fetched when only wss gets out, through a proxy with a percent-encoded password (wstunnel#183)', async () => {
    const { relay, trust } = await startTlsRelay();
    const port = await freePort();
    const rules = `Port ${port}\nListen 127.0.0.1\nTimeout 600\nBasicAuth me pass-word\nConnectPort ${relay.address('wss').port}\n`;
    new Program('tinyproxy', ['-d', '-c', tempFile('tinyproxy.conf', rules)]);
    await waitForPort(port);
    const proxy = `http://me:pass%2Dword@127.0.0.1:${port}`;
    const site = await serve(createServer((request, response) => response.end(`you asked for ${request.url}`)));

    const exposer = await start(['expose', site.text, '--relay', relay.url('wss'), ...trust], {
      env: { HTTPS_PROXY: proxy },
    });
    const local = await startConnect(exposer.link, '--via', proxy, '--log-level', 'debug', ...trust);
    const { stdout } = await run('curl', ['-q', '--silent', '--fail', `http://${local.address().text}/page`]);
    expect(stdout).toBe('you asked for /page');
    await local.logged({ candidate: `${relay.url('wss')}?ctype=relay` });
  });
});

describeWithPeers(['nginx', 'haproxy'], 'load balancers that cut idle connections', () => {
  test('the waiting link and idle streams outlast them (wstunnel#6, wstunnel#259)', async () => {
    const [tcpPort, wssPort] = [await freePort(), await freePort()];
    const urls = [`tcp://127.0.0.1:${tcpPort}`, `wss://127.0.0.1:${wssPort}`];
    const [relay, authority, echo] = await Promise.all([
      startRelay('--public-url', urls.join()),
      createAuthority(),
      echoServer(),
    ]);
    const { certFile, keyFile } = await authority.issue();
    const canaryPort = await freePort();
    const balance = (name, port, { text }) =>
      `listen ${name}\n  bind 127.0.0.1:${port}\n  timeout client 6s\n  timeout server 6s\n  server only ${text}\n`;
    await startHaproxy(balance('relay', tcpPort, relay.address('tcp')) + balance('canary', canaryPort, echo));
    await startNginx({
      http: `server {
        listen 127.0.0.1:${wssPort} ssl; ssl_certificate ${certFile}; ssl_certificate_key ${keyFile};
        location / {
          proxy_pass http://${relay.address('ws').text}; proxy_http_version 1.1; proxy_read_timeout 5s;
          proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade; proxy_set_header Host $http_host;
        }
      }`,
    });
    const trust = ['--ca', authority.caFile];
    const exposer = await startExpose(echo, urls[1], '--keepalive', '2s', ...trust);
    const locals = await Promise.all(
      ['tcp', 'wss'].map((each) => startConnect(`${exposer.link}?transports=${each}`, ...trust)),
    );
    const streams = await Promise.all(locals.map(openStream));

    // A connection with no pings, opened after ours, is cut.
    await readUntilClosed(await connectTo({ host: '127.0.0.1', port: canaryPort }));
    for (const stream of streams) await expectEcho(stream, 1000);
    expect(complaints(exposer)).toEqual([]);
  });
});
