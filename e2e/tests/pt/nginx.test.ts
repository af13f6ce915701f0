import { parseBridge } from '@wayleave/core/pt';
import { connectTo, createAuthority, describeWithPeers, echoServer, expectEcho, freePort } from '@wayleave/testkit';
import { readBytes, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startNginx } from '../../src/peers/nginx.ts';
import { start } from '../../src/role.ts';

/** The location block of the manual. */
const location = (upstream: string) => `
  location = /secret {
    proxy_pass http://${upstream};
    proxy_http_version 1.1;
    proxy_set_header Upgrade $http_upgrade;
    proxy_set_header Connection upgrade;
    proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;
    proxy_read_timeout 1h;
  }`;

async function behindNginx(transport: string, target: string, flags: string[] = []) {
  const [authority, port] = [await createAuthority(), await freePort()];
  const { certFile, keyFile } = await authority.issue();
  const options = `url=https://127.0.0.1:${port}/secret`;
  const server = await start([
    'pt-server',
    '--transport',
    transport,
    '--target',
    target,
    '--options',
    options,
    ...flags,
  ]);
  const tls = `ssl_certificate ${certFile}; ssl_certificate_key ${keyFile};`;
  // So few requests on a connection make meek open new ones.
  await startNginx({
    http: `server { listen 127.0.0.1:${port} ssl; ${tls} keepalive_requests 7; ${location(server.address().text)} }`,
  });
  expect(parseBridge(server.link).address.port).toBe(port);
  const client = await start(['connect', server.link, '--ca', authority.caFile, '--listen', '0']);
  return () => connectTo(client.address());
}

describeWithPeers(['nginx'], 'behind nginx with TLS', () => {
  test.for(['websocket', 'meek'])('%s carries a stream and its half-close', async (transport) => {
    const connect = await behindNginx(transport, (await echoServer()).text);
    await expectEcho(await connect(), 3_000_000);
  });

  // Its half-close waits on a timer here, so a unit test with a manual clock shows that.
  test('webtunnel carries a stream', async () => {
    const connect = await behindNginx('webtunnel', (await echoServer()).text);
    await expectEcho(await connect(), 3_000_000, { halfClose: false });
  });

  test("the service learns the client's address from nginx", async () => {
    const service = await serveTcp((socket) => socket.pipe(socket));
    const connect = await behindNginx('meek', service.text, ['--send-proxy', 'v1']);
    const expected = 'PROXY TCP4 127.0.0.1 127.0.0.1 1 ';
    expect((await readBytes(await connect(), expected.length)).toString()).toBe(expected);
  });
});
