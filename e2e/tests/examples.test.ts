import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRoute } from '@wayleave/cli';
import { dialTcp, startTls } from '@wayleave/net';
import { closeLater, createAuthority, echoServer, eventually, expectEcho, freePort, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../src/checkout.ts';
import { ask, Channel, logInInside, requests } from '../src/rdg/client.ts';
import { start } from '../src/role.ts';

/** Runs an example as it is written, but on free loopback ports and with an echo as its services. */
async function runExample(name, authority, env = {}) {
  const [folder, echo, { cert, key }] = [tempDir(), await echoServer(), await authority.issue()];
  const ports = { 22: echo.port, 8000: echo.port };
  for (const port of [443, 8080, 8443, 9100]) ports[port] = await freePort();
  const text = readFileSync(join(CHECKOUT, 'examples', name), 'utf8')
    .replaceAll('0.0.0.0', '127.0.0.1')
    .replace(/:(\d+)"/g, (whole, port) => (ports[port] ? `:${ports[port]}"` : whole));
  for (const [file, contents] of Object.entries({ [name]: text, 'cert.pem': cert, 'key.pem': key, users: 'me:word' })) {
    writeFileSync(join(folder, file), contents);
  }
  const up = await start(['up', join(folder, name)], { env: { ...env, NODE_EXTRA_CA_CERTS: authority.caFile } });
  const linkOf = (role) => eventually(() => new RegExp(`^${role} +(\\S+)$`, 'm').exec(up.stdout)[1]);
  return { ports, linkOf };
}

async function expectService(hop, authority) {
  await expectEcho(await closeLater(await openRoute([hop], authority)).dial({ host: '', port: 0 }), 100_000);
}

const CHECKS = {
  async 'public-relay.toml home-lab.toml'(authority) {
    const { ports } = await runExample('public-relay.toml', authority, { RELAY_KEY: 'a-long-enough-api-key' });
    const env = { RELAY: `wss://127.0.0.1:${ports[443]}`, RELAY_KEY: 'a-long-enough-api-key' };
    const { linkOf } = await runExample('home-lab.toml', authority, env);
    return [await linkOf('ssh'), await linkOf('web')];
  },
  async 'obfuscated-ssh.toml'(authority) {
    return [await (await runExample('obfuscated-ssh.toml', authority, { PUBLIC_HOST: '127.0.0.1' })).linkOf('obfs4')];
  },
  async 'remote-desktop.toml'(authority) {
    const { ports } = await runExample('remote-desktop.toml', authority, { OFFICE_LINK: (await echoServer()).text });
    const gateway = { host: '127.0.0.1', port: ports[443] };
    const tls = await startTls(await dialTcp(gateway), { host: gateway.host, ca: authority.ca });
    const carrier = await logInInside(tls, 'me', 'word');
    for (const step of [requests.tunnel(), requests.authorize(), requests.channel('office')]) await ask(carrier, step);
    await expectEcho(new Channel(carrier), 100_000, { halfClose: false });
    return [];
  },
  async 'https-only-gateway.toml'(authority) {
    const { ports } = await runExample('https-only-gateway.toml', authority);
    return [`rpchs://me:word@127.0.0.1:${ports[443]}/ssh:593`];
  },
};

test.each(Object.keys(CHECKS))('%s carries traffic', async (name) => {
  const authority = await createAuthority();
  for (const hop of await CHECKS[name](authority)) await expectService(hop, authority);
});

test('every example is run', () => {
  expect(Object.keys(CHECKS).join(' ').split(' ').sort()).toEqual(readdirSync(join(CHECKOUT, 'examples')).sort());
});
