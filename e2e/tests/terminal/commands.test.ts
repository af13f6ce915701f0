import { loadAllCommands, WAYLEAVE_BIN } from '@wayleave/cli';
import { describeWithPeers, eventually, echoServer } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { CHECKOUT, succeed } from '../../src/checkout.ts';
import { installed } from '../../src/installed.ts';
import { startRelay } from '../../src/jet/topology.ts';
import { start } from '../../src/role.ts';
import { Terminal } from '../../src/terminal.ts';

const commands = await loadAllCommands();
const READY = /^\d\d:\d\d:\d\d ready/m;
const ANY_PORT = '127.0.0.1:0';

let service, relay, tor;
const rpchProxy = () => [`--listen http://${ANY_PORT} --allow ${service} --allow-anonymous`];

/** For each command, arguments with which it does its work, and what the screen then shows. */
const USES = {
  connect: () => [`${service} --listen ${ANY_PORT}`],
  probe: () => [service, /127\.0\.0\.1/],
  up: () => ['', /^ok +tor .*\n\nTry curl /m],
  status: () => ['', /No role is running/],
  unit: () => ['jet-relay', /^ExecStart=/m],
  completion: () => ['bash', /complete/],
  'jet-relay': () => [`--listen ws://${ANY_PORT}`],
  expose: () => [`${service} --relay ${relay.url('ws')}`, /^jet:\/\//m],
  proxyproto: () => [`--listen ${ANY_PORT} --to ${service} --send-proxy v2`],
  'rd-gateway': () => [`--listen http://${ANY_PORT} --token-key ${'k'.repeat(32)} --desktop office=${service}`],
  'rdp-file': () => ['office --gateway gateway.example.com --user alice', /^full address:s:office/m],
  'rpch-client': () => [`${service} --listen ${ANY_PORT} --proxy http://${service}`],
  'rpch-inproxy': rpchProxy,
  'rpch-outproxy': rpchProxy,
  'rpch-proxy': rpchProxy,
  'rpch-server': () => [`--listen ${ANY_PORT} --tunnel ${service}`],
  'tor-link': () => [`--listen ${ANY_PORT}`, /^tor:\/\//m],
  'tor-hop': () => [tor.link, /^tor:\/\//m],
  'pt-client': () => [`--transport obfs4 --listen ${ANY_PORT}`],
  'pt-server': () => [`--transport obfs4 --listen ${ANY_PORT} --target ${service}`],
  pt: () => [`-server --transport obfs4 --listen ${ANY_PORT} --target ${service}`],
};

async function inCheckout() {
  await succeed(process.execPath, ['tools/dist/package/bundle-checkout.js'], { cwd: CHECKOUT });
  return WAYLEAVE_BIN;
}

describeWithPeers(['script'], 'on a terminal', () => {
  beforeAll(async () => {
    service = (await echoServer()).text;
    [relay, tor] = await Promise.all([startRelay(), start(['tor-link', '--listen', ANY_PORT])]);
  });

  describe.each([
    ['from the checkout', inCheckout],
    ['as installed', async () => (await installed()).bin],
  ])('%s', (_how, findBin) => {
    let bin;
    beforeAll(async () => void (bin = await findBin()));

    test.each(commands)('$name does its work and ends calmly', async ({ name, isDaemon }) => {
      expect(Object.keys(USES)).toContain(name);
      const [args, shown = READY] = USES[name]();
      const terminal = new Terminal([bin, name, ...args.split(' ').filter(Boolean)]);
      // `pt` only hands over to a daemon.
      const staysUp = isDaemon || name === 'pt';
      if (staysUp) await terminal.waitFor(READY);
      expect(await (staysUp ? terminal.interrupt() : terminal.exited)).toBe(0);
      expect(terminal.screen).toMatch(shown);
      expect(terminal.screen).not.toMatch(/warning:|error:|"level"/);
    });
  });

  test('a role ends with its terminal', async () => {
    const terminal = new Terminal([WAYLEAVE_BIN, 'jet-relay', '--listen', `ws://${ANY_PORT}`, '--admin', ANY_PORT]);
    const [, admin] = await terminal.waitFor(/admin=(http:[^\s)]+)/);
    expect((await fetch(`${admin}/healthz`)).status).toBe(200);
    await terminal.kill();
    await eventually(() => expect(fetch(`${admin}/healthz`)).rejects.toThrow('fetch failed'));
  });
});
