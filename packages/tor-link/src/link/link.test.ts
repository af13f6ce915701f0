import { once } from 'node:events';
import { connect } from 'node:tls';
import { CellCommand, cellParser, decodeNetinfo, DestroyReason, encodeCell, encodeVersions } from '@wayleave/core/tor';
import { parseTorHop, startFast } from '@wayleave/core/tor';
import { readMessage } from '@wayleave/net';
import { defer, echoServer, eventually, expectEcho, ManualClock, readUntilClosed } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { RawLink } from '../../test/raw-peer.ts';
import { changed, clientOf, nextKeys, startRelay } from '../../test/relays.ts';

const MINUTE = 60_000;
const createFast = () => ({ command: CellCommand.createFast, payload: startFast().request });
const versionsCell = (payload) => encodeCell(3, { command: CellCommand.versions, payload });

async function tlsTo(relay, options = {}) {
  const socket = connect({ ...parseTorHop(relay.link).address, rejectUnauthorized: false, ...options }).on(
    'error',
    () => {},
  );
  defer(() => socket.destroy());
  await once(socket, 'secureConnect');
  return socket;
}

test.each([3, 4, 5])('link version %i carries a circuit', async (version) => {
  const [first, exit] = [await startRelay(), await startRelay()];
  expect((await RawLink.to(first, { version })).version).toBe(version);
  await expectEcho(await clientOf([changed(first, { link: version }), exit]).dial(await echoServer()), 300_000);
});

test.each([
  ['only old versions', versionsCell(encodeVersions([1, 2])), 'TOR_NO_COMMON_VERSION'],
  ['a VERSIONS cell of odd length', versionsCell(Buffer.of(0, 4, 0)), 'TOR_MALFORMED'],
  ['another protocol', Buffer.from('GET'), 'TOR_UNEXPECTED_CELL'],
  [
    'a circuit before NETINFO',
    Buffer.concat([versionsCell(encodeVersions([4])), encodeCell(4, createFast(), 2 ** 31)]),
    'TOR_UNEXPECTED_CELL',
  ],
  [
    'padding without end',
    Buffer.concat(Array(4).fill(encodeCell(3, { command: 128, payload: Buffer.alloc(0xffff) }))),
    'HANDSHAKE_TOO_LARGE',
  ],
])('%s closes the link', async (_name, bytes, code) => {
  const relay = await startRelay();
  const socket = await tlsTo(relay);
  socket.write(bytes);
  await readUntilClosed(socket);
  expect(relay.failures()).toEqual([code]);
});

test('VPADDING and AUTHORIZE may come first, and NETINFO tells IPv6 addresses', async () => {
  const socket = await tlsTo(await startRelay({ listen: ['[::1]:0', '127.0.0.1:0'] }));
  for (const command of [CellCommand.vpadding, CellCommand.authorize])
    socket.write(encodeCell(3, { command, payload: Buffer.alloc(9) }));
  socket.write(versionsCell(encodeVersions([3])));
  const cells = [];
  while (cells.length < 4) cells.push(await readMessage(socket, cellParser(3)));
  expect(cells.map(({ command }) => command)).toEqual([7, 129, 130, 8]);
  expect(decodeNetinfo(cells[3].payload)).toMatchObject({ yours: '::1', mine: ['::1', '127.0.0.1'] });
});

test.each(['TLSv1.2', 'TLSv1.3'])('a %s session cannot be resumed', async (maxVersion) => {
  const relay = await startRelay();
  const first = await tlsTo(relay, { maxVersion });
  let session = first.getSession();
  first.on('session', (ticket) => (session = ticket)).write(versionsCell(encodeVersions([3])));
  await readMessage(first, cellParser(3));
  expect((await tlsTo(relay, { maxVersion, session })).isSessionReused()).toBe(false);
});

test('a suite without ephemeral keys is refused', async () => {
  await expect(tlsTo(await startRelay(), { maxVersion: 'TLSv1.2', ciphers: 'AES128-GCM-SHA256' })).rejects.toThrow(
    /alert|reset/i,
  );
});

test('padding, unknown cells, stray cells and a second CREATE for one id are dropped', async () => {
  const relay = await startRelay();
  const link = await RawLink.to(relay);
  const { circuitId } = await link.ask(createFast());
  for (const command of [CellCommand.padding, CellCommand.vpadding, CellCommand.versions, CellCommand.netinfo, 99, 200])
    link.send(command);
  for (const command of [CellCommand.relay, CellCommand.destroy, CellCommand.created2])
    link.send(command, Buffer.alloc(0), 77);
  for (const id of [0, circuitId]) link.send(CellCommand.createFast, startFast().request, id);
  expect(await link.ask(createFast())).toMatchObject({ command: CellCommand.createdFast, circuitId: circuitId + 1 });
  expect(relay.gauge('circuits')).toBe(2);
});

test('circuit ids are divided by who dialled or, on version 3, by whose key is larger', async () => {
  const relay = await startRelay();
  const { link: keys } = await nextKeys();
  const answers = async (link, half) => [
    (await link.ask(createFast(), 1)).command,
    (await link.ask(createFast(), half)).command,
  ];
  const [refused, taken] = [CellCommand.destroy, CellCommand.createdFast];
  expect(await answers(await RawLink.to(relay), 2 ** 31)).toEqual([refused, taken]);
  expect(await answers(await RawLink.to(relay, { version: 3 }), 2 ** 15)).toEqual([taken, taken]);
  const link = await RawLink.to(relay, { version: 3, keys });
  const [ours, theirs] = [keys.identity, link.peer].map(({ rsaKey }) =>
    Buffer.from(rsaKey.export({ format: 'jwk' }).n, 'base64url'),
  );
  expect(await answers(link, 2 ** 15)).toEqual(ours.compare(theirs) > 0 ? [refused, taken] : [taken, refused]);
});

test('a burst of handshakes in one write is answered in full, up to the limit on circuits', async () => {
  const link = await RawLink.to(await startRelay({ maxCircuits: 90 }));
  link.socket.write(
    Buffer.concat(Array.from({ length: 100 }, (_, index) => encodeCell(5, createFast(), 2 ** 31 + index))),
  );
  const answers = [];
  while (answers.length < 100) answers.push(await link.next());
  const refusals = answers.filter(({ command }) => command === CellCommand.destroy);
  expect(refusals.map(({ payload }) => payload[0])).toEqual(Array(10).fill(DestroyReason.resourceLimit));
});

test('a quiet link is padded, and closed five minutes after its last circuit', async () => {
  const clock = new ManualClock(Date.now());
  const relay = await startRelay({ clock });
  const link = await RawLink.to(relay);
  const { circuitId } = await link.ask(createFast());
  clock.advance(10 * MINUTE);
  expect((await link.next()).command).toBe(CellCommand.padding);
  link.send(CellCommand.destroy, Buffer.of(0), circuitId);
  await eventually(() => expect(relay.gauge('circuits')).toBe(0));
  clock.advance(4 * MINUTE);
  expect((await link.next()).command).toBe(CellCommand.padding);
  clock.advance(MINUTE);
  await readUntilClosed(link.socket);
  expect(relay.failures()).toEqual([]);
});

test('a link whose peer has been silent for a quarter of an hour is cut, circuits and all', async () => {
  const clock = new ManualClock(Date.now());
  const relay = await startRelay({ clock });
  const link = await RawLink.to(relay);
  await link.ask(createFast());
  clock.advance(16 * MINUTE);
  await eventually(() => expect([relay.gauge('circuits'), relay.failures()]).toEqual([0, ['TIMEOUT']]));
});

test('a client can ask for more frequent padding', async () => {
  const clock = new ManualClock(Date.now());
  const link = await RawLink.to(await startRelay({ clock }));
  link.send(CellCommand.paddingNegotiate, Buffer.of(0, 2, 0, 1, 0, 1));
  await link.ask(createFast());
  clock.advance(3000);
  expect((await link.next()).command).toBe(CellCommand.padding);
});
