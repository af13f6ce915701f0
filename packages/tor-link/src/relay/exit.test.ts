import { once } from 'node:events';
import { WayleaveError } from '@wayleave/core';
import {
  BeginFlag,
  CellCommand,
  decodeConnected,
  decodeEnd,
  decodeResolved,
  EndReason,
  RelayCommand,
} from '@wayleave/core/tor';
import { dialTcp } from '@wayleave/net';
import { echoServer, freePort, readAll, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { circuitAsRelay, RawLink } from '../../test/raw-peer.ts';
import { changed, clientOf, nextKeys, startRelay } from '../../test/relays.ts';

const { begin, connected, data, drop, end } = RelayCommand;
const failure = (code) => new WayleaveError(code, code, { fault: 'network' });

const NAMES = {
  'both.test': ['::1', '127.0.0.1'],
  'public.test': ['8.8.8.8'],
  'mapped.test': ['::ffff:127.0.0.2'],
  'mixed.test': ['10.0.0.1', '127.0.0.1'],
};

async function resolve(name) {
  if (name in NAMES) return NAMES[name];
  throw failure(name === 'busy.test' ? 'EAI_AGAIN' : 'ENOTFOUND');
}

async function endFor(options, target, flags = 0) {
  const circuit = await circuitAsRelay(await startRelay({ resolve, ...options }));
  circuit.begin(target, { flags });
  return decodeEnd((await circuit.until(end)).data);
}

const neverDial = () => Promise.reject(failure('ECONNREFUSED'));

test.each([
  ['anything, by default', [], '127.0.0.1', { reason: EndReason.exitPolicy, ip: '127.0.0.1' }],
  ['an IPv6 address', ['127.0.0.1:*'], '::1', { reason: EndReason.exitPolicy, ip: '::1' }],
  ['a name with a forbidden address', ['127.0.0.1:*'], 'public.test', { reason: EndReason.exitPolicy, ip: '8.8.8.8' }],
  ['a name with a private one, which is not told', ['127.0.0.1:*'], 'mapped.test', { reason: EndReason.exitPolicy }],
  ['a name on a closed port, unresolved', ['127.0.0.1:81'], 'public.test', { reason: EndReason.exitPolicy }],
  ['a name that does not resolve', ['127.0.0.1:*'], 'none.test', { reason: EndReason.resolveFailed }],
  ['an odd spelling', ['*:*'], '0x7f.1', { reason: EndReason.torProtocol }],
])('END refuses %s', async (_name, exitAllow, host, expected) => {
  expect(await endFor({ exitAllow, exitDial: neverDial }, { host, port: 80 }, BeginFlag.ipv6Okay)).toEqual(expected);
});

test('a tor-style policy comes before the allow-list, and its * leaves private addresses closed', async () => {
  const options = { exitPolicy: ['reject 127.0.0.1:25', 'accept *:*'], exitDial: neverDial };
  const reasonFor = async (host, port) => (await endFor(options, { host, port })).reason;
  expect(await reasonFor('127.0.0.1', 25)).toBe(EndReason.exitPolicy);
  expect(await reasonFor('127.0.0.2', 80)).toBe(EndReason.exitPolicy);
  expect(await reasonFor('127.0.0.1', 80)).toBe(EndReason.connectRefused);
  expect(await reasonFor('public.test', 80)).toBe(EndReason.connectRefused);
});

test.each([
  ['ECONNREFUSED', 'ECONNREFUSED'],
  ['TIMEOUT', 'TIMEOUT'],
  ['ENETUNREACH', 'EHOSTUNREACH'],
  ['EMFILE', 'TOR_RESOURCE_LIMIT'],
  ['ECONNRESET', 'ECONNRESET'],
  ['SHUTTING_DOWN', 'TOR_HIBERNATING'],
  ['EOTHER', 'TOR_STREAM_ENDED'],
])('%s at the exit reaches the client as %s', async (atExit, code) => {
  const client = clientOf([await startRelay(), await startRelay({ exitDial: () => Promise.reject(failure(atExit)) })]);
  await expect(client.dial({ host: '127.0.0.1', port: await freePort() })).rejects.toMatchObject({ code });
});

test('a first hop never exits, whether its link or its handshake shows it to be one', async () => {
  const [relay, service] = [await startRelay(), await echoServer()];
  await expect(clientOf([relay]).dial(service)).rejects.toMatchObject({ code: 'TOR_STREAM_REFUSED' });
  const link = await RawLink.to(relay, { keys: (await nextKeys()).link });
  const circuit = await link.create(changed(relay, { ntor: undefined }));
  circuit.begin(service);
  expect(decodeEnd((await circuit.until(end)).data)).toEqual({ reason: EndReason.torProtocol });
});

test.each([
  [0, '127.0.0.1'],
  [BeginFlag.ipv6Preferred | 0x80, '127.0.0.1'],
  [BeginFlag.ipv6Okay, '127.0.0.1'],
  [BeginFlag.ipv6Okay | BeginFlag.ipv6Preferred, '::1'],
  [BeginFlag.ipv6Okay | BeginFlag.ipv4NotOkay, '::1'],
])('BEGIN with flags %i connects to %s, and CONNECTED says so', async (flags, ip) => {
  const service = await echoServer();
  const exitDial = () => dialTcp(service);
  const circuit = await circuitAsRelay(
    await startRelay({ resolve, exitDial, exitAllow: ['127.0.0.1:80', '[::1]:80'] }),
  );
  circuit.begin({ host: 'both.test', port: 80 }, { flags });
  expect(decodeConnected((await circuit.until(connected)).data)).toBe(ip);
});

async function serviceThatReads() {
  let onSocket;
  const socket = new Promise((done) => (onSocket = done));
  return { ...(await serveTcp(onSocket)), socket };
}

test('optimistic data arrives whole past DROP, unknown commands and strays, and END from tor is a clean close', async () => {
  const [circuit, service] = [await circuitAsRelay(await startRelay()), await serviceThatReads()];
  circuit.begin(service);
  circuit.send(data, { streamId: 1, data: Buffer.from('one ') });
  circuit.send(drop, { data: Buffer.from('padding') });
  circuit.send(drop, { streamId: 1, data: Buffer.from('wayleave/1 fin') });
  circuit.send(99, { streamId: 1, data: Buffer.from('unknown') });
  circuit.send(data, { streamId: 2, data: Buffer.from('stray') });
  circuit.send(begin);
  circuit.send(data, { streamId: 1, data: Buffer.from('two') });
  await circuit.until(connected);
  circuit.send(end, { streamId: 1, data: Buffer.of(EndReason.misc) });
  expect(String(await readAll(await service.socket))).toBe('one two');
});

test("to a client that is not ours, the service's close is END DONE behind the data", async () => {
  const circuit = await circuitAsRelay(await startRelay());
  circuit.begin(await serveTcp((socket) => socket.end('bye')));
  const messages = [await circuit.next(), await circuit.next(), await circuit.next()];
  expect(messages).toMatchObject([
    { command: connected },
    { data: Buffer.from('bye') },
    { command: end, data: Buffer.of(EndReason.done) },
  ]);
});

test('a destroyed circuit resets its services', async () => {
  const [circuit, service] = [await circuitAsRelay(await startRelay()), await serviceThatReads()];
  circuit.begin(service);
  await circuit.until(connected);
  const broken = once((await service.socket).resume(), 'error');
  circuit.link.send(CellCommand.destroy, Buffer.of(0), circuit.id);
  expect(await broken).toMatchObject([{ code: 'ECONNRESET' }]);
});

test('RESOLVE tells only of addresses that the exit would connect to', async () => {
  const reverse = async (ip) => [`host-${ip.replaceAll(/\W/g, '')}.test`];
  const first = await startRelay({ resolve, exitAllow: [] });
  const exit = await startRelay({ resolve, reverse, exitAllow: ['127.0.0.1:80', '[::1]:80'] });
  const client = clientOf([first, exit]);
  expect(await client.resolve('both.test')).toEqual(['127.0.0.1', '::1']);
  expect(await client.resolve('mixed.test')).toEqual(['127.0.0.1']);
  expect([await client.resolve('127.0.0.1'), await client.resolve('::1')]).toEqual([
    ['host-127001.test'],
    ['host-1.test'],
  ]);
  await expect(client.resolve('busy.test')).rejects.toMatchObject({ code: 'EAI_AGAIN' });
  for (const name of ['none.test', 'public.test', '10.0.0.1'])
    await expect(client.resolve(name)).rejects.toMatchObject({ code: 'ENOTFOUND' });
  for (const path of [[exit, first], [exit]])
    await expect(clientOf(path).resolve('both.test')).rejects.toMatchObject({ code: 'ENOTFOUND' });
});

test('RESOLVE of what is no name is an error for that lookup alone', async () => {
  const circuit = await circuitAsRelay(await startRelay({ resolve }));
  circuit.send(RelayCommand.resolve, { streamId: 1, data: Buffer.from('no name\0') });
  expect(decodeResolved((await circuit.next()).data)).toEqual({ error: 'permanent' });
});

test("accepting * leaves the exit's own address closed, until a rule names it", async () => {
  // Only advertised and never dialled. The ranges for documentation would count as private.
  const own = { host: '11.22.33.44', port: 80 };
  const options = { addresses: [own], exitAllow: [], exitPolicy: ['accept *:*'], exitDial: neverDial };
  const relay = await startRelay(options);
  const [{ address }] = relay.endpoints;
  const circuit = await circuitAsRelay({ link: relay.link.replace(/\/\/[^?]+/, `//127.0.0.1:${address.port}`) });
  async function reasonFor(host, streamId) {
    circuit.begin({ host, port: 80 }, { streamId, flags: BeginFlag.ipv6Okay });
    return decodeEnd((await circuit.until(end)).data).reason;
  }
  expect(await reasonFor(own.host, 1)).toBe(EndReason.exitPolicy);
  expect(await reasonFor(`::ffff:${own.host}`, 2)).toBe(EndReason.exitPolicy);
  expect(await reasonFor('11.22.33.45', 3)).toBe(EndReason.connectRefused);
  expect(await relay.descriptor()).toMatch(/^reject 11\.22\.33\.44:\*\naccept \*:\*$/m);
  relay.setExit({ exitPolicy: ['accept *:*'] });
  expect(await reasonFor(own.host, 4)).toBe(EndReason.exitPolicy);
  relay.setExit({ exitPolicy: [`accept ${own.host}:80`] });
  expect(await reasonFor(own.host, 5)).toBe(EndReason.connectRefused);
});
