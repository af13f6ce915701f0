import {
  createAuthority,
  describeWithPeers,
  echoServer,
  Program,
  readBytes,
  serveTcp,
  tempDir,
} from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { IMPACKET, runClient } from '../../src/rpch/python.ts';
import { PASSWORD, startProxy, startServer, USER } from '../../src/rpch/roles.ts';

describeWithPeers(IMPACKET, 'impacket and our stub', () => {
  let direct, proxied;

  beforeAll(async () => {
    const server = await startServer();
    const proxy = await startProxy('rpch-proxy', server);
    direct = { task: 'stub', ...server.address() };
    proxied = { ...direct, proxy: proxy.url(), auth: 'NTLM', user: USER, password: PASSWORD };
  });

  test.each([
    ['through the proxy in v2', () => proxied],
    ['straight in v1', () => direct],
  ])('it binds, alters the context, makes fragmented calls and gets faults %s', async (_, job) => {
    expect(await runClient('impacket', job())).toEqual({
      interfaces: ['60a15ec5-4de8-11d7-a637-005056a20182'],
      listening: true,
      statistics: 3,
      unknownInterface: expect.stringContaining('abstract_syntax_not_supported'),
      echoed: true,
      unknownOperation: expect.stringContaining('nca_s_op_rng_error'),
    });
  });

  test('it understands the answers to a wrong password and a forbidden server', async () => {
    const unlisted = await echoServer();
    expect((await runClient('impacket', { ...proxied, password: 'wrong' })).error).toContain('401 Unauthorized');
    expect((await runClient('impacket', { ...proxied, port: unlisted.port })).error).toContain('ERROR_ACCESS_DENIED');
  });
});

describeWithPeers(['xfreerdp', 'Xvfb'], 'FreeRDP', () => {
  test('it falls back to RPC, logs in with a MIC and a channel binding, and its bind reaches the server', async () => {
    let onBind;
    const bind = new Promise((resolve) => (onBind = resolve));
    const gateway = await serveTcp((socket) => void readBytes(socket, 48).then(onBind, () => {}));
    const server = await startServer('--forward', gateway.text);
    const { certFile, keyFile } = await (await createAuthority()).issue();
    const tls = [
      '--listen',
      'https://127.0.0.1:0',
      '--tls-cert',
      certFile,
      '--tls-key',
      keyFile,
      '--require-channel-binding',
    ];
    const proxy = await startProxy('rpch-proxy', server, ...tls, '--map', `localhost:3388=${server.address().text}`);

    const [, display] = await new Program('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp']).waitFor(/^(\d+)\n/);
    const login = [`/g:${proxy.address('https').text}`, `/gu:${USER}`, `/gp:${PASSWORD}`, '/gd:TESTGROUP'];
    const env = { DISPLAY: `:${display}`, HOME: tempDir() };
    const client = new Program('xfreerdp', [`/v:${gateway.text}`, '/u:nobody', '/p:x', ...login, '/cert:ignore'], {
      env,
    });

    const pdu = await Promise.race([bind, client.exited.then(() => Promise.reject(new Error('FreeRDP gave up')))]);
    expect(pdu[2]).toBe(11);
    // The gateway interface, 44e265dd-7daf-42cd-8560-3cdb6e7a2729.
    expect(pdu.toString('hex', 32, 48)).toBe('dd65e244af7dcd4285603cdb6e7a2729');
  });
});
