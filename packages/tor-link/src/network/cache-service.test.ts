import { createHash } from 'node:crypto';
import { inflateSync } from 'node:zlib';
import { applyConsensusDiff } from '@wayleave/core/tor/internal';
import { closeLater, consensusOf, descriptorDigest, eventually, fakeRelay, readAll } from '@wayleave/testkit';
import { microdescriptorDigest, microdescriptorOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { authorities, HOUR_MS, listed, startFakeNetwork } from '../../test/fake-network.ts';
import { startRelay } from '../../test/relays.ts';
import { openCircuit } from '../index.ts';
import { paced } from './paced.ts';

const CONSENSUS = '/tor/status-vote/current/consensus';

/** The body, or the status if that is not 200. */
async function get(relay, path, ...headers) {
  const circuit = closeLater(await openCircuit([relay.link]));
  const stream = await circuit.openDirectory();
  stream.write([`GET ${path} HTTP/1.0`, ...headers, '\r\n'].join('\r\n'));
  const response = await readAll(stream);
  circuit.close();
  const [status, body] = [
    Number(response.toString('latin1', 9, 12)),
    response.subarray(response.indexOf('\r\n\r\n') + 4),
  ];
  return status === 200 ? String(response.includes('Content-Encoding: deflate') ? inflateSync(body) : body) : status;
}

const logged = (relay, pattern, count = 1) =>
  eventually(() => expect(relay.log.records.filter(({ msg }) => pattern.test(msg))).toHaveLength(count));

async function startCache(count, changes) {
  const other = await startRelay();
  const whole = listed(other, 'other', { descriptor: await other.descriptor() });
  const relays = Array.from({ length: count }, (_, number) => fakeRelay(number, { descriptor: whole.descriptor }));
  const network = await startFakeNetwork([whole, ...relays], changes);
  return {
    network,
    whole,
    cache: await startRelay({ torNetwork: network.torNetwork, clock: network.clock, stateDir: undefined }),
  };
}

test('a relay in a network publishes itself, and serves every kind of document from its cache', async () => {
  const { network, whole, cache } = await startCache(100);
  await logged(cache, /up to date/);
  await logged(cache, /was uploaded/, 3);
  const [{ identity }] = authorities;
  const trusted = authorities.map((authority) => authority.identity.slice(0, 6)).join('+');
  expect(await get(cache, `${CONSENSUS}-microdesc/${trusted}.z`)).toBe(consensusOf(network));
  expect(await get(cache, CONSENSUS)).toBe(consensusOf({ ...network, flavour: 'ns' }));
  const digests = network.relays.map(microdescriptorDigest).join('-');
  expect(await get(cache, `/tor/micro/d/${digests}.z`)).toBe(network.relays.map(microdescriptorOf).join(''));
  expect(await get(cache, `/tor/keys/fp/${identity.toLowerCase()}`)).toBe(authorities[0].certificate());
  for (const path of [`d/${descriptorDigest(whole).toString('hex')}`, `fp/${whole.fingerprint}`, 'all.z']) {
    expect(await get(cache, `/tor/server/${path}`)).toBe(whole.descriptor);
  }
  expect([
    await get(cache, `${CONSENSUS}/${identity}+FFFFFFFF`),
    await get(cache, `${CONSENSUS}/diff/${'0'.repeat(64)}/${trusted}`),
    await get(cache, CONSENSUS, `If-Modified-Since: ${new Date(network.validAfter).toUTCString()}`),
    await get(cache, '/tor/micro/d/unknown'),
  ]).toEqual([404, 404, 304, 404]);
});

test('after a refresh it serves a diff to whoever holds the consensus before', async () => {
  const { network, cache } = await startCache(3);
  await logged(cache, /up to date/);
  const before = consensusOf(network);
  const signed = before.slice(0, before.indexOf('directory-signature ') + 20);
  const base = {
    bytes: Buffer.from(before),
    digest: createHash('sha3-256').update(signed).digest('hex').toUpperCase(),
  };
  network.relays.pop();
  network.validAfter += HOUR_MS;
  network.clock.advance(1.6 * HOUR_MS);
  await logged(cache, /up to date/, 2);
  const diff = await get(cache, `${CONSENSUS}-microdesc.z`, `X-Or-Diff-From-Consensus: ${base.digest.toLowerCase()}`);
  expect(String(await paced(applyConsensusDiff(base, Buffer.from(diff))))).toBe(consensusOf(network));
  expect(await get(cache, `${CONSENSUS}-microdesc/diff/${base.digest}/`)).toBe(diff);
});

test('it serves no consensus that it has not verified', async () => {
  const { cache } = await startCache(0, { signers: authorities.slice(2) });
  await logged(cache, /signatures from 1 of 3/, 4);
  expect(await get(cache, `${CONSENSUS}-microdesc`)).toBe(503);
});

test('it serves no descriptor whose signature was changed, which its digest does not cover', async () => {
  const alter = (text) =>
    text.startsWith('router ') ? text.replace(/(?<=BEGIN SIGNATURE-----\n).{8}/, 'A'.repeat(8)) : text;
  const { cache } = await startCache(0, { alter });
  await logged(cache, /up to date/);
  expect(await get(cache, '/tor/server/all')).toBe(404);
});
