import { generateKeyPairSync, sign } from 'node:crypto';
import dns from 'node:dns/promises';
import { createIdentity, expose, jetHop } from '@wayleave/jet-peer';
import { createJetRelay } from '@wayleave/jet-relay';
import { dialTcp, NO_TARGET, readMessage } from '@wayleave/net';
import { parseRequestHead } from '@wayleave/core/http';
import { acceptWebSocket, dialWebSocket, nextMessage } from '@wayleave/net/websocket';
import { closeLater, defer, echoServer, eventually, expectEcho, ManualClock, readAll } from '@wayleave/testkit';
import { RecordingLogger, serveTcp } from '@wayleave/testkit';
import { expect, test, vi } from 'vitest';

async function startRelay(options) {
  const relay = closeLater(await createJetRelay({ listen: ['ws://127.0.0.1:0', 'tcp://127.0.0.1:0'], ...options }));
  return { ...relay, ...relay.endpoints[0] };
}

async function serve(relay, options) {
  // A stream whose carrier is cut then ends at once, and does not wait for another.
  const defaults = { target: await echoServer(), relay: relay.url, name: 'demo', resumeTimeoutMs: 0 };
  return closeLater(await expose({ ...defaults, ...options }));
}

async function connect({ link }, options) {
  const stream = await jetHop(link, options)(dialTcp)(NO_TARGET);
  defer(() => stream.destroy());
  return stream;
}

/** A relay that passes on whatever it is told, to the same path of another. */
function passOnTo({ url }, heard = []) {
  return serveTcp(async (socket) => {
    const head = await readMessage(socket, parseRequestHead);
    const far = await dialWebSocket(dialTcp, new URL(head.target, url), {}, { messages: true });
    const near = acceptWebSocket(socket, head, { messages: true });
    defer(() => far.destroy());
    near.on('data', (message) => heard.push(String(message)));
    near
      .on('error', () => {})
      .pipe(far.on('error', () => {}))
      .pipe(near);
  });
}

test("a public relay's name that leads to a private address is not dialled", async () => {
  const lookup = vi.spyOn(dns, 'lookup').mockResolvedValue([{ address: '127.0.0.1' }]);
  defer(() => lookup.mockRestore());
  let knocks = 0;
  const { port } = await serveTcp(() => knocks++);
  const relay = await startRelay({ publicUrls: [`tcp://lan.relay.test:${port}`] });
  const log = new RecordingLogger();
  const asIfPublic = async (target, options) =>
    Object.assign(await dialTcp(target, options), { origin: { remote: { host: '8.8.8.8', port: 80 } } });
  const { link } = await serve({ url: `ws://relay.test:${relay.address.port}` }, { dial: asIfPublic, log });
  await expect(connect({ link })).rejects.toMatchObject({ code: 'JET_NO_CANDIDATE' });
  expect(log.records.at(-1).msg).toContain('private address');
  expect(knocks).toBe(0);
});

test('a captured offer is not answered again', async () => {
  const [relay, heard] = [await startRelay(), []];
  const { link } = await serve(relay, { direct: ['tcp://127.0.0.1:0'] });
  const tap = await passOnTo(relay, heard);
  await expectEcho(await connect({ link: link.replace(`:${relay.address.port}`, `:${tap.port}`) }), 100);
  const id = JSON.parse(heard[0]).id;
  await eventually(async () => {
    expect((await fetch(`${relay.url.replace('ws', 'http')}/jet/association/${id}`)).status).toBe(404);
  });
  const again = await dialWebSocket(dialTcp, new URL('/jet/signal/demo', relay.url), {}, { messages: true });
  defer(() => again.destroy());
  again.write(heard[0]);
  expect(JSON.parse(await nextMessage(again))).toEqual({ error: 'JET_ASSOCIATION_EXISTS' });
});

test.each([-1, 1])('a client whose clock is off by %i year gets through', async (years) => {
  const clock = { now: () => Date.now() + years * 365 * 86_400_000, after: () => ({ cancel() {} }) };
  const exposed = await serve(await startRelay({ listen: ['ws://127.0.0.1:0'] }));
  await expectEcho(await connect(exposed, { clock }), 100);
});

test('a relay that passes a claim on does not get the name at the other, with either key', async () => {
  const [relay, identity, heard] = [await startRelay(), createIdentity(), []];
  const exposed = await serve(relay, { identity });
  const { port } = await passOnTo(relay, heard);
  const url = `ws://127.0.0.1:${port}`;
  await expect(serve({ url }, { identity })).rejects.toMatchObject({ code: 'JET_NAME_TAKEN' });
  expect(new Set(heard.map((claim) => JSON.parse(claim).key)).size).toBe(2);
  await expectEcho(await connect(exposed), 100);
});

test('a service whose key is removed loses its name and its connections, and the others keep theirs', async () => {
  const relay = await startRelay({ apiKeys: ['old', 'other'] });
  const [revoked, other] = [await serve(relay, { apiKey: 'old' }), await serve(relay, { name: 'b', apiKey: 'other' })];
  const [cut, kept] = [readAll(await connect(revoked)), await connect(other)];
  relay.setCredentials({ apiKeys: ['other'] });
  await expect(cut).rejects.toMatchObject({ code: expect.any(String) });
  await expect(connect(revoked)).rejects.toMatchObject({ code: 'JET_UNKNOWN_NAME' });
  await expectEcho(kept, 100);
  await expectEcho(await connect(await serve(relay, { apiKey: 'other' })), 100);
});

test('a service loses its name and its connections when its token expires', async () => {
  const [clock, { publicKey, privateKey }] = [new ManualClock(), generateKeyPairSync('ed25519')];
  const parts = [
    { alg: 'EdDSA', cty: 'SCOPE' },
    { scope: 'jet.serve', exp: Math.floor(clock.now() / 1000) - 290 },
  ];
  const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  const apiKey = `${signed}.${sign(null, Buffer.from(signed), privateKey).toString('base64url')}`;
  const relay = await startRelay({ clock, tokenKey: publicKey.export({ type: 'spki', format: 'pem' }) });
  const exposed = await serve(relay, { apiKey });
  const cut = readAll(await connect(exposed));
  clock.advance(10_000);
  await expect(cut).rejects.toMatchObject({ code: expect.any(String) });
  await expect(connect(exposed)).rejects.toMatchObject({ code: 'JET_UNKNOWN_NAME' });
});
