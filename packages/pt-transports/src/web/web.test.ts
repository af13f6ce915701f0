import { createHash, X509Certificate } from 'node:crypto';
import { dialTcp } from '@wayleave/net';
import { closeLater, connectTo, createAuthority, defer, echoServer, eventually, expectEcho } from '@wayleave/testkit';
import { ManualClock, readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadTransport } from '../index.ts';
import { webtunnel } from '../webtunnel/index.ts';

const UPGRADE = 'Connection: upgrade\r\nUpgrade: websocket\r\n';

async function serve(name: string, args = {}, options = {}) {
  const [echo, sessions] = [await echoServer(), []];
  const handle = (session) => sessions.push(session) && session.forward(dialTcp, echo);
  const server = closeLater(await (await loadTransport(name)).server(args)({ listen: ['0'], ...options }, handle));
  return { ...server, sessions, address: server.endpoints[0].address };
}

async function dial(name: string, args, address, ca?: string) {
  const connection = await (await loadTransport(name)).client(args, { ca })(dialTcp)(address);
  defer(() => connection.destroy());
  return connection;
}

describe.for(['webtunnel', 'websocket', 'meek'])('%s', (name) => {
  test('serves TLS and a secret path itself', async () => {
    const authority = await createAuthority();
    const { args, address } = await serve(
      name,
      { path: '/secret' },
      { listen: ['tls://0'], tls: await authority.issue() },
    );
    expect(args).toEqual({ path: '/secret', tls: 'true' });
    await expectEcho(await dial(name, args, address, authority.ca), 100_000);
    await expect(dial(name, { ...args, path: '/guess' }, address, authority.ca)).rejects.toThrow(/404 Not Found/);
    await expect(dial(name, args, address)).rejects.toHaveProperty('code', 'TLS_UNTRUSTED');
  });

  test('gives a browser a bare 404', async () => {
    const socket = await connectTo((await serve(name)).address);
    socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
    expect((await readAll(socket)).toString()).toBe(
      'HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\nConnection: close\r\n\r\n',
    );
  });
});

describe('the names in TLS', () => {
  let authority, tls;
  beforeAll(async () => {
    authority = await createAuthority();
    tls = await authority.issue('real.test');
  });
  const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();
  const hashOf = (pem) => sha256(new X509Certificate(pem).raw);

  async function announced(args, ca = authority.ca, cert = tls.cert) {
    const { address, sessions } = await serve('webtunnel', {}, { listen: ['tls://0'], tls: { ...tls, cert } });
    await dial('webtunnel', { addr: `127.0.0.1:${address.port}`, ...args }, address, ca ?? undefined);
    return sessions[0].connection.servername;
  }

  test.for([
    [{ url: 'https://real.test/' }, 'real.test'],
    [{ url: 'https://hidden.test/', front: 'real.test' }, 'real.test'],
    [{ url: 'https://hidden.test/', servername: 'real.test' }, 'real.test'],
    [{ url: 'https://real.test/', 'sni-imitation': 'show.test' }, 'show.test'],
    [{ url: 'https://real.test/', 'sni-imitation': ' show.test,' }, 'show.test'],
    [{ url: 'https://real.test/', 'sni-imitation': 'a.test', servername: 'show.test' }, 'show.test'],
    [{ url: 'https://real.test/', servername: '' }, 'real.test'],
    [{ url: 'https://hidden.test/', servername: 'show.test', 'cert-domain': 'real.test' }, 'show.test'],
  ] as const)('%j announces %s', async ([args, name]) => {
    expect(await announced(args)).toBe(name);
  });

  test('a certificate for another name is refused', async () => {
    const args = { url: 'https://other.test/', 'sni-imitation': 'real.test' };
    await expect(announced(args)).rejects.toHaveProperty('code', 'TLS_UNTRUSTED');
  });

  test('a pin replaces the checks of name and issuer', async () => {
    const pinned = (hash: Buffer, cert?: string) =>
      announced({ url: 'https://any.test/', cert: hash.toString('base64') }, null, cert);
    expect(await pinned(hashOf(tls.cert))).toBe('any.test');
    expect(await pinned(sha256(hashOf(tls.cert), hashOf(authority.ca)), tls.cert + authority.ca)).toBe('any.test');
    await expect(pinned(hashOf(authority.ca), tls.cert + authority.ca)).rejects.toThrow(/not the one that cert pins/);
  });
});

describe('webtunnel', () => {
  test('the server keeps bytes that come with the head, and answers with the exact status', async () => {
    const socket = await connectTo((await serve('webtunnel')).address);
    socket.end(`GET /any HTTP/1.1\r\n${UPGRADE}\r\nearly`);
    expect((await readAll(socket)).toString()).toBe(`HTTP/1.1 101 Switching Protocols\r\n${UPGRADE}\r\nearly`);
  });

  test('the client goes by its url, sends no key, and keeps bytes that come with the head', async () => {
    let request = '';
    const { text } = await serveTcp((socket) =>
      socket.once('data', (bytes) => {
        request = bytes.toString();
        socket.write(`HTTP/1.1 101 Switching Protocols\r\n${UPGRADE}\r\nearly`);
      }),
    );
    const client = await dial(
      'webtunnel',
      { url: 'http://site.test:8080/p?q', addr: text },
      { host: '127.0.0.1', port: 1 },
    );
    expect((await readBytes(client, 5)).toString()).toBe('early');
    expect(request).toBe(`GET /p HTTP/1.1\r\nHost: site.test\r\n${UPGRADE}\r\n`);
  });

  test('behind a web server, the client holds its end back for as long as the reply flows', async () => {
    const [clock, sockets] = [new ManualClock(), []];
    const address = await serveTcp((socket) => {
      sockets.push(socket.resume());
      socket.write(`HTTP/1.1 101 Switching Protocols\r\nServer: nginx\r\n${UPGRADE}\r\n`);
      socket.on('end', () => socket.end());
    });
    const client = await webtunnel.client({})(dialTcp)(address, { clock });
    client.end('request');
    await eventually(() => expect(clock.pendingTimers).toBe(1));
    for (let part = 0; part < 3; part++) {
      sockets[0].write('part');
      await readBytes(client, 4);
      clock.advance(5000);
    }
    expect(client.writableFinished).toBe(false);
    clock.advance(5000);
    expect([await readAll(client), clock.pendingTimers]).toEqual([Buffer.alloc(0), 0]);
  });

  test('with a url the server reports a made-up address for it', async () => {
    const url = 'https://site.test/p';
    const server = closeLater(await webtunnel.server({ url })({ listen: ['0'] }, async () => {}));
    const groups = createHash('sha256').update(`WEBTUNNEL+${url}`).digest('hex').slice(8, 32).match(/.{4}/g);
    expect(server).toMatchObject({
      args: { url, ver: '0.0.1' },
      publicAddress: { host: 'site.test', port: 443 },
      reportedAddress: { host: `2001:db8:${groups.map((group) => group.replace(/^0+/, '')).join(':')}`, port: 443 },
    });
  });

  test.for([
    [{}, '203.0.113.9, 198.51.100.7', '198.51.100.7'],
    [{}, 'not an address', '127.0.0.1'],
    [{ 'trust-forwarded': '10.0.0.0/8' }, '198.51.100.7', '127.0.0.1'],
  ] as const)('with %j, X-Forwarded-For: %s makes the client %s', async ([args, header, host]) => {
    const { address, sessions } = await serve('webtunnel', args);
    (await connectTo(address)).write(`GET / HTTP/1.1\r\n${UPGRADE}X-Forwarded-For: ${header}\r\n\r\n`);
    await eventually(() => expect(sessions[0].connection.origin.remote.host).toBe(host));
  });
});
