import { createServer } from 'node:http';
import { join } from 'node:path';
import { connectTo, createAuthority, describeWithPeers, eventually, freePort } from '@wayleave/testkit';
import { readUntilClosed, serve, tempDir } from '@wayleave/testkit';
import { encodeProxyHeader } from '@wayleave/proxyproto';
import { beforeAll, expect, test } from 'vitest';
import { haproxyPem, startHaproxy } from '../../src/peers/haproxy.ts';
import { curl, proxyproto, webService } from '../../src/proxy/services.ts';

const CLIENT = '--interface 127.0.0.7';
const presenting = ({ certFile, keyFile }) => `--cert ${certFile} --key ${keyFile}`;

let authority, serverCertificate, client;
beforeAll(async () => {
  authority = await createAuthority();
  [serverCertificate, client] = [await authority.issue(), await authority.issue('client.test')];
});

describeWithPeers(['haproxy', 'curl'], 'HAProxy to us', () => {
  test.each([
    [1, 'send-proxy'],
    [2, 'send-proxy-v2'],
  ])('in v%i, for IPv4, IPv6, mapped and Unix clients', async (version, keyword) => {
    const [service, port, mapped, path] = [
      await webService(),
      await freePort(),
      await freePort(),
      join(tempDir(), 's'),
    ];
    await startHaproxy(`
listen in
  bind 127.0.0.1:${port},[::1]:${port},unix@${path}
  bind [::ffff:127.0.0.1]:${mapped} v4v6
  server us ${service.text} ${keyword}`);
    expect(await curl(`${CLIENT} http://127.0.0.1:${port}`)).toBe('127.0.0.7');
    expect(await curl(`http://[::1]:${port}`)).toBe('::1');
    expect(await curl(`${CLIENT} http://127.0.0.1:${mapped}`)).toBe('::ffff:127.0.0.7');
    expect(await curl(`--unix-socket ${path} http://localhost`)).toBe('127.0.0.1');
    expect(service.headers.map((header) => [header.version, header.destination?.port])).toEqual([
      [version, port],
      [version, port],
      [version, mapped],
      [version, undefined],
    ]);
  });

  test('with TLS client certificates, CRC32C and a unique id, kept through the daemon', async () => {
    const [service, port] = [await webService(), await freePort()];
    const role = await proxyproto(
      `--listen 0 --to ${service.text} --accept-proxy 127.0.0.1 --send-proxy v2 --keep-tlvs`,
    );
    await startHaproxy(`
listen in
  bind 127.0.0.1:${port} ssl crt ${haproxyPem(serverCertificate)} alpn http/1.1 ca-file ${authority.caFile} verify optional ca-ignore-err all crt-ignore-err all
  unique-id-format request-%ci
  server us ${role.address().text} send-proxy-v2 proxy-v2-options ssl,cert-cn,ssl-cipher,cert-sig,cert-key,authority,crc32c,unique-id`);
    const stranger = await (await createAuthority()).issue('stranger.test');
    for (const credentials of [presenting(client), '', presenting(stranger)]) {
      const line = `${CLIENT} --ipv4 --cacert ${authority.caFile} ${credentials} https://localhost:${port}`;
      expect(await curl(line)).toBe('127.0.0.7');
    }
    const [verified, anonymous, unverified] = service.headers.map(({ tlvs }) => tlvs);
    expect(verified).toEqual({
      checksum: true,
      alpn: 'http/1.1',
      authority: 'localhost',
      uniqueId: Buffer.from('request-127.0.0.7'),
      ssl: {
        tls: true,
        certificateInConnection: true,
        certificateInSession: true,
        verifyResult: 0,
        verified: true,
        version: 'TLSv1.3',
        commonName: 'client.test',
        cipher: expect.stringMatching(/^TLS_/),
        signatureAlgorithm: 'ecdsa-with-SHA256',
        keyAlgorithm: 'EC256',
      },
    });
    expect(anonymous.ssl).toMatchObject({ verifyResult: 0, verified: false });
    expect(unverified.ssl).toMatchObject({ commonName: 'stranger.test', verified: false });
  });

  test('health checks of every kind pass, and none is logged or counted as an error', async () => {
    const plain = await serve(createServer((_, response) => response.end()));
    const library = await webService();
    const { certFile, keyFile } = serverCertificate;
    const role = await proxyproto(`--listen 0 --listen tls://0 --tls-cert ${certFile} --tls-key ${keyFile}
      --to ${plain.text} --accept-proxy 127.0.0.1 --admin 0`);
    const [tcp, tls] = [role.address('tcp').text, role.address('tls').text];
    const haproxy = await startHaproxy(`
backend connecting
  option log-health-checks
  default-server check inter 100ms
  timeout check 60s
  server v1 ${tcp} send-proxy
  server v2 ${tcp} send-proxy-v2
  server crc ${tcp} send-proxy-v2 proxy-v2-options crc32c
  server bare ${tcp}
  server tls-port ${tls} send-proxy-v2
  server tls ${tls} send-proxy-v2 check-ssl verify none
  server library ${library.text} send-proxy-v2
backend asking
  option log-health-checks
  option httpchk
  timeout check 60s
  server http ${tcp} send-proxy-v2 check inter 100ms
  server library-http ${library.text} send-proxy-v2 check inter 100ms`);
    for (const name of ['v1', 'v2', 'crc', 'bare', 'tls-port', 'tls', 'library', 'http', 'library-http']) {
      await haproxy.waitFor(new RegExp(`/${name} succeeded`));
    }
    const metrics = await eventually(async () => {
      const text = await (await fetch(`${role.adminUrl}/metrics`)).text();
      expect(Number(/^wayleave_connections_total (\d+)/m.exec(text)[1])).toBeGreaterThan(40);
      return text;
    });
    expect(metrics).not.toMatch(/^wayleave_errors_total/m);
    expect(role.records.filter(({ level }) => level !== 'info')).toEqual([]);
    expect([library.headers[0].command, library.refusals]).toEqual(['local', []]);
  });
});

describeWithPeers(['haproxy', 'curl'], 'us to HAProxy', () => {
  let port;
  beforeAll(async () => {
    port = await freePort();
    await startHaproxy(`
frontend in
  mode http
  bind 127.0.0.1:${port} accept-proxy
  http-request return status 200 content-type text/plain lf-string "%[src] %[dst_port] %[fc_pp_authority] %[fc_pp_unique_id]"`);
  });

  test.each(['v1', 'v2'])('in %s, for IPv4, IPv6 and Unix clients', async (version) => {
    const path = join(tempDir(), 's');
    const role = await proxyproto(`--listen 0,[::1]:0,unix:${path} --to 127.0.0.1:${port} --send-proxy ${version}`);
    const [four, six] = (await role.ready).endpoints.map(({ address }) => address.port);
    expect(await curl(`${CLIENT} http://127.0.0.1:${four}`)).toBe(`127.0.0.7 ${four}  `);
    expect(await curl(`http://[::1]:${six}`)).toBe(`::1 ${six}  `);
    expect(await curl(`--unix-socket ${path} http://localhost`)).toBe(`127.0.0.1 ${port}  `);
  });

  test('after ending TLS with a client certificate, with CRC32C and a unique id', async () => {
    const { certFile, keyFile } = serverCertificate;
    const role = await proxyproto(`--listen tls://0 --tls-cert ${certFile} --tls-key ${keyFile} --alpn http/1.1
      --client-ca ${authority.caFile} --to 127.0.0.1:${port} --send-proxy v2 --checksum --unique-id --send-client-cert`);
    const request = `${CLIENT} --ipv4 --cacert ${authority.caFile} https://localhost:${role.address().port}`;
    expect(await curl(`${presenting(client)} ${request}`)).toMatch(/^127\.0\.0\.7 \d+ localhost [\w-]{10}$/);
    expect(await curl(request)).toMatch(/^curl: /);
  });

  test('HAProxy does check our checksum', async () => {
    const ends = { source: { host: '192.0.2.7', port: 1 }, destination: { host: '2001:db8::1', port: 2 } };
    const header = encodeProxyHeader({ version: 2, ...ends, tlvs: { checksum: true, padding: 1 } });
    async function replyTo(bytes) {
      const socket = await connectTo({ host: '127.0.0.1', port });
      socket.write(Buffer.concat([bytes, Buffer.from('GET / HTTP/1.0\r\n\r\n')]));
      return String(await readUntilClosed(socket));
    }
    expect(await replyTo(header)).toMatch(/::ffff:192\.0\.2\.7 2/);
    expect(await replyTo(header.fill(1, header.length - 1))).toBe('');
  });
});
