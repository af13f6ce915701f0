import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { readAll } from '@wayleave/testkit';
import { SignJWT, UnsecuredJWT } from 'jose';
import { expect, test } from 'vitest';
import { newIds, startRelay } from '../test/test-relay.js';
import { createJetRelay } from './index.ts';

const provisioner = generateKeyPairSync('rsa', { modulusLength: 2048 });
const tokenKey = provisioner.publicKey.export({ type: 'spki', format: 'pem' });
const bearer = (token) => ({ Authorization: `Bearer ${token}` });

async function startTokenRelay(options) {
  const relay = await startRelay({ tokenKey, ...options });
  const id = randomUUID();
  const now = relay.clock.now() / 1000;
  const usual = { jet_aid: id, jet_cm: 'rdv', jet_ap: 'ssh', nbf: now, exp: now + 60 };
  const sign = (claims, header = {}, key = provisioner.privateKey) =>
    new SignJWT({ ...usual, jti: randomUUID(), ...claims })
      .setProtectedHeader({ alg: 'RS256', cty: 'ASSOCIATION', ...header })
      .sign(key);
  const create = async (token) => (await relay.rest('POST', `/jet/association/${id}`, bearer(await token))).status;
  return { ...relay, id, now, usual, sign, create };
}

test('a relay with no guard refuses a public address', async () => {
  await expect(createJetRelay({ listen: ['ws://0.0.0.0:0'] })).rejects.toMatchObject({ code: 'OPEN_LISTENER' });
});

test('an API key opens REST wherever the reference looks for it, and can be changed', async () => {
  const { rest, server } = await startRelay({ apiKeys: ['old', 'key'] });
  const create = async (headers, query = '') =>
    (await rest('POST', `/jet/association/${randomUUID()}${query}`, headers)).status;
  expect([await create(), await create(bearer('ke')), (await rest('GET', '/health')).status]).toEqual([401, 401, 200]);
  expect(await create(bearer('key'))).toBe(200);
  expect(await create({ 'Gateway-Authorization': 'Bearer key', Authorization: 'Basic eDp5' })).toBe(200);
  expect(await create({}, '?token=key')).toBe(200);
  server.setCredentials({ apiKeys: ['new'] });
  expect([await create(bearer('key')), await create(bearer('new'))]).toEqual([401, 200]);
});

test('with a guard, an accept creates nothing, and gathered ids need no key', async () => {
  const { binary, gathered, webSocket } = await startRelay({ apiKeys: ['key'] });
  expect((await binary('accept', newIds())).refusal).toBe('JET_UNKNOWN_ASSOCIATION');
  expect((await binary('accept', await gathered(bearer('key')))).status).toBe(200);
  await expect(webSocket('/jet/serve/demo')).rejects.toMatchObject({ response: { status: 401 } });
});

test('a token works once, with or without a jti, and for RDP again within 10 s', async () => {
  const { sign, create, clock } = await startTokenRelay();
  for (const token of [sign(), sign({ jti: undefined }), sign({ type: 'association' }, { cty: undefined })]) {
    expect([await create(token), await create(token)]).toEqual([200, 401]);
  }
  const rdp = sign({ jet_ap: 'rdp' });
  expect([await create(rdp), await create(rdp)]).toEqual([200, 200]);
  clock.advance(10_000);
  expect(await create(rdp)).toBe(401);
});

test('a token that is forged, out of date or meant for something else is refused', async () => {
  const { sign, create, now, usual } = await startTokenRelay();
  const tokens = {
    'within the leeway': [200, sign({ exp: now - 299 })],
    expired: [401, sign({ exp: now - 301 })],
    early: [401, sign({ nbf: now + 301 })],
    endless: [401, sign({ exp: undefined })],
    unsigned: [401, new UnsecuredJWT({ ...usual, type: 'association' }).encode()],
    'by another key': [401, sign({}, {}, generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey)],
    'with the public key as an HMAC secret': [401, sign({}, { alg: 'HS256' }, Buffer.from(tokenKey))],
    'for another association': [403, sign({ jet_aid: randomUUID() })],
    'for forwarding': [403, sign({ jet_cm: 'fwd' })],
    'for recording': [403, sign({ jet_rec: true })],
    'of another kind': [403, sign({}, { cty: 'SCOPE' })],
  };
  for (const [name, [status, token]] of Object.entries(tokens)) expect(await create(token), name).toBe(status);
});

test('jet_ttl ends the session', async () => {
  const { sign, create, rest, binary, clock, id } = await startTokenRelay();
  await create(sign({ jet_ttl: 2 }));
  const { candidates } = await (await rest('POST', `/jet/gather/${id}`, bearer(await sign()))).json();
  const ids = { association: id, candidate: candidates[0].id };
  await binary('accept', ids);
  const cut = readAll((await binary('connect', ids)).socket);
  clock.advance(120_000);
  await expect(cut).rejects.toMatchObject({ code: 'ECONNRESET' });
});

test('a scope token serves the name that it gives, more than once', async () => {
  const { sign, webSocket } = await startTokenRelay();
  const headers = bearer(await sign({ scope: 'jet.serve', jet_name: 'demo' }, { cty: 'SCOPE' }));
  await webSocket('/jet/serve/demo', { headers });
  await webSocket('/jet/serve/demo', { headers });
  await expect(webSocket('/jet/serve/other', { headers })).rejects.toMatchObject({ response: { status: 403 } });
});

test("a relay that has a name refuses other relays' tokens", async () => {
  const gateway = randomUUID();
  const { sign, create } = await startTokenRelay({ tokenAudiences: [gateway, 'relay.test'] });
  const ours = [{}, { jet_gw_id: gateway.toUpperCase() }, { aud: 'relay.test' }, { aud: ['other', 'relay.test'] }];
  const theirs = [{ jet_gw_id: randomUUID() }, { aud: 'other' }, { aud: [] }, { jet_gw_id: gateway, aud: 'other' }];
  for (const claims of ours) expect(await create(sign(claims))).toBe(200);
  for (const claims of theirs) expect(await create(sign(claims))).toBe(403);
});
