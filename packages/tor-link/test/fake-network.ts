import { createServer } from 'node:http';
import { deflateSync } from 'node:zlib';
import { parseTorHop } from '@wayleave/core/tor';
import { consensusOf, descriptorDigest, FakeAuthority, fakeRelay } from '@wayleave/testkit';
import { ManualClock, microdescriptorDigest, microdescriptorOf, serve } from '@wayleave/testkit';

export const HOUR_MS = 3_600_000;
export const authorities = [new FakeAuthority(), new FakeAuthority(), new FakeAuthority()];

/** The entry of a relay that runs. */
export function listed({ link }, nickname, changes = {}) {
  const { address, fingerprint, ntorKey, edKey } = parseTorHop(link);
  return fakeRelay(0, {
    ...address,
    nickname,
    fingerprint: fingerprint.toString('hex').toUpperCase(),
    ntorKey,
    edKey,
    ...changes,
  });
}

/** One DirPort for three authorities. A test changes what it serves through the result. */
export async function startFakeNetwork(relays, changes = {}) {
  const clock = new ManualClock(Date.now());
  const validAfter = clock.now() - (clock.now() % 1000);
  const network = { relays, signers: authorities, validAfter, clock, requests: [], alter: (text) => text, ...changes };

  function documentsAt(path) {
    if (path.includes('/consensus'))
      return [consensusOf({ ...network, flavour: path.includes('microdesc') ? 'microdesc' : 'ns' })];
    if (path.includes('/keys/')) return authorities.map((authority) => authority.certificate());
    const micro = network.relays.filter((relay) => path.includes(microdescriptorDigest(relay)));
    const whole = network.relays.filter((relay) =>
      path.includes(descriptorDigest(relay).toString('hex').toUpperCase()),
    );
    return [...micro.map(microdescriptorOf), ...whole.map(({ descriptor = '' }) => descriptor)];
  }

  const { port } = await serve(
    createServer(({ method, url }, response) => {
      network.requests.push(`${method} ${url}`);
      response.end(Buffer.concat(documentsAt(url).map((text) => deflateSync(network.alter(text)))));
    }),
  );
  const torNetwork = authorities.map((authority) => `${authority.line(port)}\n`).join('');
  return Object.assign(network, { port, torNetwork });
}
