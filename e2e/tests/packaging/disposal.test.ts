import { TRANSPORT_NAMES } from '@wayleave/pt-transports';
import { expect, test } from 'vitest';
import { succeed } from '../../src/checkout.ts';
import { privateHome } from '../../src/role.ts';
import { compile } from '../../src/type-check.ts';

const PRELUDE = `
  import { randomUUID } from 'node:crypto';
  import { openRoute, startTopology } from '@wayleave/cli';
  import { createIdentity, expose, exposePlain } from '@wayleave/jet-peer';
  import { createJetRelay } from '@wayleave/jet-relay';
  import { createRoute, listen, listenUdp, SessionTable } from '@wayleave/net';
  import { createProxyForwarder } from '@wayleave/proxyproto';
  import { createPtClient, launchPtClient } from '@wayleave/pt-client';
  import { createPtServer, launchPtServer } from '@wayleave/pt-server';
  import { loadTransport } from '@wayleave/pt-transports';
  import { createRdGateway } from '@wayleave/rd-gateway';
  import { createProxy } from '@wayleave/rpch-channel';
  import { createRpcBridge } from '@wayleave/rpch-client';
  import { createInboundProxy, inboundRole } from '@wayleave/rpch-inproxy';
  import { createOutboundProxy } from '@wayleave/rpch-outproxy';
  import { createRpcServer } from '@wayleave/rpch-server';
  import { createTorClient, createTorRelay, openCircuit } from '@wayleave/tor-link';

  async function use(name: string, made: AsyncDisposable & { close(): unknown }) {
    const close = made.close.bind(made);
    made.close = async () => (await close(), console.log(name));
    await using _ = made;
  }

  const here = { listen: ['127.0.0.1:0'] };
  await using service = await listen(here, () => {});
  await using jet = await createJetRelay({ listen: ['tcp://127.0.0.1:0', 'ws://127.0.0.1:0'] });
  await using tor = await createTorRelay(here);
  await using exit = await createTorRelay(here);
  const target = service.endpoints[0].address;
  if (!('host' in target)) throw new Error('not TCP');
  const managed = (done: string) => ({
    command: ['sh', '-c', 'echo VERSION 1; echo ' + done + ' DONE; exec cat'] as const,
    transports: ['a'],
    state: 'state',
  });
`;

const FACTORIES = [
  'listen(here, () => {})',
  "listenUdp({ listen: ['udp://127.0.0.1:0'], schemes: ['udp'] }, () => undefined)",
  'new SessionTable()',
  'createRoute([])',
  'openRoute([])',
  "startTopology({ roles: { a: { command: 'jet-relay', listen: 'tcp://127.0.0.1:0' } } })",
  'createJetRelay(here)',
  'expose({ target, relay: jet.endpoints[1].url, identity: createIdentity() })',
  'exposePlain({ target, relay: jet.endpoints[0].url, association: randomUUID(), candidate: randomUUID() })',
  'createProxyForwarder({ ...here, to: target })',
  "createProxyForwarder({ listen: ['udp://127.0.0.1:0'], to: target })",
  "createPtClient({ ...here, transport: 'obfs4' })",
  "createPtServer({ ...here, transport: 'obfs4', target })",
  "launchPtClient(managed('CMETHODS'))",
  "launchPtServer({ ...managed('SMETHODS'), target })",
  ...TRANSPORT_NAMES.map((name) => `(await loadTransport('${name}')).server({})(here, async () => {})`),
  'createProxy([inboundRole()], { ...here, allow: [] })',
  'createInboundProxy({ ...here, allow: [] })',
  'createOutboundProxy({ ...here, allow: [] })',
  "createRdGateway({ listen: ['http://127.0.0.1:0'], tokenKeys: ['k'.repeat(32)] })",
  'createRpcServer(here)',
  'createRpcBridge({ ...here, server: target, proxy: `http://127.0.0.1:${target.port}` })',
  'createTorRelay(here)',
  'createTorClient({ hops: [tor.link, exit.link] })',
  'openCircuit([tor.link])',
];

test('`await using` closes what each factory makes, and leaves nothing to keep the process alive', async () => {
  const uses = FACTORIES.map((call) => `await use(${JSON.stringify(call)}, await ${call});`);
  const { errors, cwd } = await compile({ 'using.ts': [PRELUDE, ...uses].join('\n') });
  expect(errors).toBe('');
  const closed = await succeed(process.execPath, ['using.js'], { cwd, env: privateHome() });
  expect(closed.trim().split('\n')).toEqual(FACTORIES);
});
