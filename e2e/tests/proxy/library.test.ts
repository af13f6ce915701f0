import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { pathToFileURL } from 'node:url';
import { acceptProxyProtocol, proxyInfoOf, sendProxyHeader } from '@wayleave/proxyproto';
import {
  closeLater,
  connectTo,
  createAuthority,
  describeWithPeers,
  readAll,
  run,
  serve,
  tempFile,
} from '@wayleave/testkit';
import express from 'express';
import fastify from 'fastify';
import { expect, test } from 'vitest';
import { curl } from '../../src/proxy/services.ts';

const trusted = ['127.0.0.1'];

async function getAs(client, address) {
  const ends = { source: { host: client, port: 4711 }, destination: address };
  const socket = sendProxyHeader(await connectTo(address), { version: 2, ...ends });
  socket.write('GET / HTTP/1.0\r\n\r\n');
  return String(await readAll(socket)).split('\r\n\r\n')[1];
}

test("Express's req.ip is the client", async () => {
  const app = express().get('/', (request, response) => response.send(request.ip));
  expect(await getAs('192.0.2.7', await serve(acceptProxyProtocol(createServer(app), { trusted })))).toBe('192.0.2.7');
});

test("Fastify's request.ip is the client", async () => {
  const app = closeLater(fastify()).get('/', (request) => request.ip);
  acceptProxyProtocol(app.server, { trusted });
  await app.listen({ host: '127.0.0.1', port: 0 });
  expect(await getAs('192.0.2.7', { host: '127.0.0.1', port: app.server.address().port })).toBe('192.0.2.7');
});

describeWithPeers(['curl'], 'curl --haproxy-protocol', () => {
  const showHeader = ({ socket }, response) => response.end(proxyInfoOf(socket).header.source.host);

  test('reaches http and https servers, but only from a trusted address', async () => {
    const authority = await createAuthority();
    const servers = { http: createServer(showHeader), https: createSecureServer(await authority.issue(), showHeader) };
    for (const [scheme, server] of Object.entries(servers)) {
      const { text } = await serve(acceptProxyProtocol(server, { trusted: ['127.0.0.7'] }));
      const request = `--haproxy-protocol --cacert ${authority.caFile} ${scheme}://${text}`;
      expect(await curl(`--interface 127.0.0.7 ${request}`)).toBe('127.0.0.7');
      expect(await curl(`--interface 127.0.0.8 ${request}`)).toMatch(/^curl: /);
    }
  });
});

test('importing the library loads no daemon machinery', async () => {
  const hooks = tempFile(
    'hooks.mjs',
    `import { writeSync } from 'node:fs';
     export function load(url, context, next) { writeSync(1, url + '\\n'); return next(url, context); }`,
  );
  const script = `(await import('node:module')).register('${pathToFileURL(hooks).href}'); await import('@wayleave/proxyproto')`;
  const { code, stdout } = await run(process.execPath, ['--input-type=module', '-e', script], {
    cwd: import.meta.dirname,
  });
  expect([code, stdout]).toEqual([0, expect.stringContaining('/proxyproto/dist/accept.js')]);
  expect(stdout).not.toMatch(/\/(daemon|pino|prom-client|smol-toml|msgpackr|ws)\//);
});
