import { WAYLEAVE_BIN } from '@wayleave/cli';
import { dialTcp } from '@wayleave/net';
import {
  connectTo,
  createAuthority,
  describeWithPeers,
  echoServer,
  expectEcho,
  freePort,
  readBytes,
  tempFile,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { readyAddresses, socketActivated } from '../../src/daemon/systemd.ts';
import { openChannel } from '../../src/rdg/client.ts';
import { TOKEN_KEY, tokenFor } from '../../src/rdg/gateway.ts';
import { start } from '../../src/role.ts';

// A DCE/RPC bind to the management interface, in NDR.
const BIND = Buffer.from(
  '05000b03100000004800000001000000b810b810000000000100000000000100' +
    '80bda8af8a7dc911bef408002b10298901000000045d888aeb1cc9119fe808002b10486002000000',
  'hex',
);
const BIND_ACK = 12;

/** Starts a role on one inherited socket for each scheme, named as `wayleave unit --socket` names them. */
async function activated(schemes: string[], ...args: string[]) {
  const ports = await Promise.all(schemes.map(() => freePort()));
  const addresses = ports.map((port) => ({ host: '127.0.0.1', port, text: `127.0.0.1:${port}` }));
  const names = `--fdname=${schemes.map(() => schemes.join()).join(':')}`;
  const program = await socketActivated(
    [...addresses.map(({ text }) => `--listen=${text}`), names],
    [WAYLEAVE_BIN, ...args],
  );
  (await connectTo(addresses[0]!)).end();
  const urls = await readyAddresses(program);
  expect(urls).toEqual(addresses.map(({ text }, index) => `${schemes[index]}://${text}`));
  const link = async (scheme: string) => (await program.waitFor(new RegExp(`(${scheme}://\\S+)\\n`)))[1]!;
  return { address: addresses[0]!, urls, link };
}

async function expectEchoOver(...route: string[]) {
  await expectEcho(await connectTo((await start(['connect', ...route, '--listen', '0'])).address()), 100_000);
}

async function certificate() {
  const authority = await createAuthority();
  const { certFile, keyFile } = await authority.issue();
  return { serving: ['--tls-cert', certFile, '--tls-key', keyFile], trusting: ['--ca', authority.caFile] };
}

describeWithPeers(['systemd-socket-activate'], 'traffic passes through inherited sockets', () => {
  test('connect, and proxyproto with workers', async () => {
    const service = await echoServer();
    const forwarder = await activated(
      ['tcp'],
      'proxyproto',
      '--to',
      service.text,
      '--accept-proxy',
      '127.0.0.1',
      '--workers',
      '2',
    );
    const entrance = await activated(['socks5'], 'connect', '--send-proxy', 'v2');
    await expectEchoOver(entrance.urls[0]!, forwarder.address.text);
  });

  test('jet-relay on each transport, and expose', async () => {
    const [{ serving, trusting }, service] = [await certificate(), await echoServer()];
    const relay = await activated(['ws', 'wss', 'tcp', 'tls'], 'jet-relay', ...serving);
    const expose = (signalling: number, transport: string) => {
      return ['expose', service.text, '--relay', relay.urls[signalling]!, '--transports', transport, ...trusting];
    };
    await expectEchoOver((await start(expose(0, 'tcp'))).link);
    await expectEchoOver((await start(expose(1, 'tls'))).link, ...trusting);
    await expectEchoOver(await (await activated(['tcp'], ...expose(0, 'ws'))).link('jets?'));
  });

  test('pt-server and pt-client', async () => {
    const transparent = ['--mode', 'transparent-TCP'];
    const server = await activated(
      ['tcp'],
      'pt-server',
      '--transport',
      'obfs4',
      '--target',
      (await echoServer()).text,
      ...transparent,
    );
    const client = await activated(['tcp'], 'pt-client', '--bridge', await server.link('obfs4'), ...transparent);
    await expectEcho(await connectTo(client.address), 100_000, { halfClose: false });
  });

  test('rd-gateway', async () => {
    const flags = ['--token-key', TOKEN_KEY, '--desktop', `echo=${(await echoServer()).text}`];
    const { address } = await activated(['http', 'tcp'], 'rd-gateway', ...flags);
    const channel = await openChannel(await dialTcp(address), await tokenFor('alice'), 'echo');
    await expectEcho(channel, 100_000, { halfClose: false });
  });

  test('rpch-server and rpch-proxy', async () => {
    const { serving, trusting } = await certificate();
    const server = await activated(['tcp'], 'rpch-server', '--tunnel', (await echoServer()).text);
    const guard = ['--allow', server.address.text, '--users', tempFile('users', 'me:Passw0rd\n')];
    const proxy = await activated(['https', 'http'], 'rpch-proxy', ...guard, ...serving);
    await expectEchoOver(`rpchs://me:Passw0rd@${proxy.address.text}/${server.address.text}`, ...trusting);
  });

  test('rpch-inproxy, rpch-outproxy and rpch-client', async () => {
    const server = (await start(['rpch-server', '--listen', '0'])).address().text;
    const [inbound, outbound] = await Promise.all(
      ['rpch-inproxy', 'rpch-outproxy'].map((role) => activated(['http'], role, '--allow', server)),
    );
    const client = await activated(
      ['tcp'],
      'rpch-client',
      server,
      '--proxy',
      inbound!.urls[0]!,
      '--out-proxy',
      outbound!.urls[0]!,
    );
    const socket = await connectTo(client.address);
    socket.write(BIND);
    expect((await readBytes(socket, 3))[2]).toBe(BIND_ACK);
  });

  test('tor-link', async () => {
    const service = await echoServer();
    const [guard, exit] = await Promise.all(
      [[], ['--exit-allow', service.text]].map((args) => activated(['tcp'], 'tor-link', ...args)),
    );
    const entrance = await start([
      'connect',
      await guard!.link('tor'),
      await exit!.link('tor'),
      service.text,
      '--listen',
      '0',
    ]);
    await expectEcho(await connectTo(entrance.address()), 100_000, { halfClose: false });
  });
});
