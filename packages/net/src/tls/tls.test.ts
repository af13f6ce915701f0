import { Duplex } from 'node:stream';
import {
  closeLater,
  createAuthority,
  eventually,
  expectEcho,
  readAll,
  readBytes,
  RecordingLogger,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { acceptTls, asConnection, dialTcp, listen, startTls } from '../index.ts';

const HANDSHAKE_RECORD = 22;

const echo = (connection, session) => {
  session.established();
  connection.pipe(connection);
};

async function tlsServer(tls, handle = echo) {
  const log = new RecordingLogger();
  const server = closeLater(await listen({ listen: ['tls://127.0.0.1:0'], tls, log }, handle));
  return { log, dial: () => dialTcp(server.endpoints[0].address) };
}

test('a certificate from an unknown issuer, or for another name, is refused with a hint', async () => {
  const authority = await createAuthority();
  const { dial } = await tlsServer(await authority.issue('relay.test'));
  const refusal = { code: 'TLS_UNTRUSTED', hint: expect.stringContaining('--ca') };
  await expect(startTls(await dial(), { host: 'relay.test' })).rejects.toMatchObject(refusal);
  await expect(startTls(await dial(), { host: 'other.test', ca: authority.ca })).rejects.toMatchObject(refusal);
  const trusted = await startTls(await dial(), { host: 'relay.test', ca: authority.ca });
  expect(trusted.origin.identity).toBe('certificate for relay.test');
});

test('the lower stream may be broken as soon as the handshake is done', async () => {
  const { dial } = await tlsServer(await (await createAuthority()).issue());
  for (let round = 0; round < 20; round++) {
    const below = await dial();
    const secure = await startTls(below, { rejectUnauthorized: false });
    below.destroy(new Error('not the pinned certificate'));
    await expect(readAll(secure)).rejects.toThrow('not the pinned certificate');
  }
});

test('a socket that is broken while the TLS over it sends its FIN still closes', async () => {
  const { dial } = await tlsServer(await (await createAuthority()).issue());
  const below = await dial();
  const secure = await startTls(below, { rejectUnauthorized: false });
  await expectEcho(secure, 1, { halfClose: false });
  secure.end();
  await new Promise((resolve) => process.nextTick(resolve));
  await new Promise((resolve) => below.destroy(new Error('broken')).on('close', resolve));
  expect(below.errored).toHaveProperty('message', 'broken');
});

test('a connection that breaks just as its handshake ends is not handed on, least of all as verified', async () => {
  const authority = await createAuthority();
  const tls = { ...(await authority.issue()), ca: authority.ca, requestCert: true };
  const arrived = [];
  const server = closeLater(await listen({ listen: ['0'] }, (connection) => void arrived.push(connection)));
  const stranger = { host: 'localhost', ca: authority.ca, ...(await (await createAuthority()).issue('stranger')) };
  void startTls(await dialTcp(server.endpoints[0].address), stranger).catch(() => {});
  await eventually(() => expect(arrived).toHaveLength(1));

  const [wire] = arrived;
  const breaking = new Duplex({ read() {}, write: (bytes, _, done) => wire.write(bytes, done) });
  // In TLS 1.3, only the client's first flight starts with a plain handshake record.
  wire.on('data', (flight) => {
    breaking.push(flight);
    if (flight[0] !== HANDSHAKE_RECORD) breaking.destroy(new Error('reset'));
  });
  const verdict = acceptTls(asConnection(breaking), tls).then(({ authorized }) => ({ authorized }));
  await expect(verdict).rejects.toMatchObject({ code: 'TLS_FAILED' });
});

test('a client certificate is verified when one is asked for', async () => {
  const [authority, stranger] = [await createAuthority(), await createAuthority()];
  const { dial, log } = await tlsServer(
    { ...(await authority.issue()), ca: authority.ca, requestCert: true },
    (connection) => {
      connection.end(`${connection.authorized} ${connection.getPeerCertificate().subject.CN}`);
    },
  );
  const greeting = async (credentials) => {
    return String(await readAll(await startTls(await dial(), { host: 'localhost', ca: authority.ca, ...credentials })));
  };
  expect(await greeting(await authority.issue('client'))).toBe('true client');
  await expect(greeting(await stranger.issue('client'))).rejects.toBeInstanceOf(Error);
  await expect(greeting({})).rejects.toBeInstanceOf(Error);
  await eventually(() => expect(log.records.map(({ code }) => code)).toEqual(['TLS_CLIENT_UNTRUSTED', 'TLS_FAILED']));
});

test('a certificate with a bad signature is reported to a server that takes any, and the connection works', async () => {
  const [authority, namesake] = [await createAuthority(), await createAuthority()];
  const tls = { ...(await authority.issue()), ca: authority.ca, requestCert: true, rejectUnauthorized: false };
  const { dial } = await tlsServer(tls, (connection) => {
    connection.write(String(connection.authorized));
    connection.pipe(connection);
  });
  const client = await startTls(await dial(), {
    host: 'localhost',
    ca: authority.ca,
    ...(await namesake.issue('client')),
  });
  expect(String(await readBytes(client, 5))).toBe('false');
  await expectEcho(client, 1000);
});

test.for([
  ['no certificate', false],
  ['a good certificate', true],
])('a client with %s is trusted no more and no less when it resumes its session', async ([, isKnown]) => {
  const authority = await createAuthority();
  const tls = { ...(await authority.issue()), ca: authority.ca, requestCert: true, rejectUnauthorized: false };
  const { dial } = await tlsServer(tls, (connection) => {
    connection.end(`resumed ${connection.isSessionReused()}, trusted ${connection.authorized}`);
  });
  const options = { host: 'localhost', ca: authority.ca, ...(isKnown && (await authority.issue('client'))) };
  const first = await startTls(await dial(), options);
  expect(String(await readAll(first.on('session', (session) => (options.session = session))))).toBe(
    `resumed false, trusted ${isKnown}`,
  );
  expect(String(await readAll(await startTls(await dial(), options)))).toBe(`resumed true, trusted ${isKnown}`);
});

test('TLS runs inside TLS, with half-close', async () => {
  const authority = await createAuthority();
  const credentials = await authority.issue();
  const { dial } = await tlsServer(credentials, async (outer, session) =>
    echo(await acceptTls(outer, credentials), session),
  );
  const options = { host: 'localhost', ca: authority.ca };
  await expectEcho(await startTls(await startTls(await dial(), options), options), 2_000_000);
});

test('plain text on a TLS port is logged and closed', async () => {
  const { dial, log } = await tlsServer(await (await createAuthority()).issue());
  (await dial()).end('GET / HTTP/1.1\r\n\r\n');
  await eventually(() => expect(log.records).toMatchObject([{ level: 'warn', code: 'TLS_FAILED' }]));
});
