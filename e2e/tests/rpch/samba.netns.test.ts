import { createAuthority, describeWithPeers, LOOPBACK_ONLY, run, tempFile } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { ENDPOINT_MAPPER_PORT, SAMBA_PROGRAMS, startSamba } from '../../src/peers/samba.ts';
import { start } from '../../src/role.ts';
import { IMPACKET, runClient, SAMBA_BINDINGS } from '../../src/rpch/python.ts';
import { SMALLEST, startServer } from '../../src/rpch/roles.ts';

const PEERS = [LOOPBACK_ONLY, ...SAMBA_PROGRAMS, ...IMPACKET, ...SAMBA_BINDINGS, 'rpcclient'];

describeWithPeers(PEERS, 'real Samba behind the proxy and the server', () => {
  let samba, proxy;

  beforeAll(async () => {
    samba = await startSamba();
    const [shares, mapper] = await Promise.all([
      startServer('--forward', `127.0.0.1:${samba.port}`),
      startServer('--forward', `127.0.0.1:${ENDPOINT_MAPPER_PORT}`),
    ]);
    const { certFile, keyFile } = await (await createAuthority()).issue();
    const names = [
      { port: samba.port, role: shares },
      { port: ENDPOINT_MAPPER_PORT, role: mapper },
    ];
    proxy = await start([
      'rpch-proxy',
      ...names.flatMap(({ port, role }) => [
        `--map=127.0.0.1:${port}=${role.address().text}`,
        `--allow=${role.address().text}`,
      ]),
      '--listen=http://127.0.0.1:0,https://127.0.0.1:0',
      `--users=${tempFile('users', `${samba.user}:${samba.password}`)}`,
      `--tls-cert=${certFile}`,
      `--tls-key=${keyFile}`,
      '--max-tls=1.2',
    ]);
  });

  const ways = ['http', 'https'].flatMap((scheme) => ['Basic', 'NTLM'].map((auth) => ({ scheme, auth })));
  const binding = ({ scheme, auth }) =>
    `ncacn_http:127.0.0.1[${samba.port},RpcProxy=${proxy.address(scheme).text},HttpUseTls=${scheme === 'https'},HttpAuthOption=${auth.toLowerCase()},seal]`;

  test.each(ways)('impacket lists the shares in sealed calls, with $auth over $scheme', async ({ scheme, auth }) => {
    const job = { ...samba, task: 'shares', host: '127.0.0.1', proxy: proxy.url(scheme), auth, sealAs: samba };
    expect(await runClient('impacket', job)).toEqual(['demo', 'IPC$']);
  });

  test.each(ways)("Samba's bindings list the shares in sealed calls, with $auth over $scheme", async (way) => {
    const job = { ...samba, task: 'shares', binding: binding(way) };
    expect(await runClient('samba', job)).toEqual(['demo', 'IPC$']);
  });

  test("Samba's bindings move more than the window and the lifetime, though they take no RTS PDU", async () => {
    const stub = (await startServer()).address();
    const open = await start(['rpch-proxy', '--listen=0', `--allow=${stub.text}`, ...SMALLEST]);
    const through = `RpcProxy=${open.address().text},HttpUseTls=false,HttpAuthOption=basic`;
    const job = { ...samba, task: 'bulk', binding: `ncacn_http:127.0.0.1[${stub.port},${through}]` };
    expect(await runClient('samba', job)).toEqual({ echoed: 3_000_000 });
  });

  test('rpcclient, which knows only TCP, lists the shares through the bridge', async () => {
    const url = `http://${samba.user}:${samba.password}@${proxy.address().text}`;
    // It asks the endpoint mapper first, whatever its binding says.
    const bridge = (port) =>
      start(['rpch-client', '--listen', `127.0.0.2:${port}`, '--proxy', url, `127.0.0.1:${port}`]);
    await Promise.all([ENDPOINT_MAPPER_PORT, samba.port].map(bridge));
    const login = ['-s', samba.configFile, '-U', `${samba.user}%${samba.password}`];
    const { stdout } = await run('rpcclient', [...login, 'ncacn_ip_tcp:127.0.0.2[sign]', '-c', 'netshareenumall']);
    expect(stdout).toContain('netname: demo');
  });
});
