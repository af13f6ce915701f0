import { randomBytes } from 'node:crypto';
import {
  CellCommand,
  decodeCreate2,
  DestroyReason,
  encodeCreate2,
  encodeCreated2,
  encodeExtend2,
} from '@wayleave/core/tor';
import { parseTorHop, RelayCommand, startNtor } from '@wayleave/core/tor';
import { dialTcp, pump, adoptSocket } from '@wayleave/net';
import { echoServer, eventually, expectEcho, freePort, ManualClock, serveTcp } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { circuitAsRelay, RawLink, rawRelay } from '../../test/raw-peer.ts';
import { changed, clientOf, nextKeys, startRelay } from '../../test/relays.ts';
import { isPrivateRelay } from './advertised-addresses.ts';

const { drop, data, sendme, truncate, truncated, connected, extend2, extended2 } = RelayCommand;
const truncatedWith = (reason) => ({ command: truncated, data: Buffer.of(reason) });
const at = (relay, host, port) => ({ link: relay.link.replace(/\/\/[^?]+/, `//${host}:${port}`) });

/** A raw client, one of our relays, and a raw relay behind it. */
async function throughOurs(options) {
  const [relay, next] = [await startRelay(options), await rawRelay()];
  const near = await (await RawLink.to(relay)).create(relay);
  const finish = near.startExtend(next);
  const far = await next.circuit();
  await finish();
  return { relay, near, far };
}

async function streamOfData(circuit, cells) {
  circuit.begin(await serveTcp((socket) => socket.write(Buffer.alloc(cells * 498))));
  for (let count = 0; count < cells; count++) await circuit.until(data);
}

describe('just that circuit is destroyed, as a breach of protocol, by', () => {
  test.each([
    ['a bad digest', 'TOR_BAD_DIGEST', (circuit) => circuit.send(drop, { badDigest: true })],
    ['a circuit SENDME before it is due', 'TOR_EARLY_SENDME', (circuit) => circuit.send(sendme)],
    [
      'a stream SENDME before it is due',
      'TOR_EARLY_SENDME',
      async (circuit) => {
        await streamOfData(circuit, 49);
        circuit.send(sendme, { streamId: 1 });
      },
    ],
    [
      'a forged SENDME',
      'TOR_FORGED_SENDME',
      async (circuit) => {
        await streamOfData(circuit, 100);
        circuit.send(sendme, { data: Buffer.concat([Buffer.of(1, 0, 20), randomBytes(20)]) });
      },
    ],
    [
      'a SENDME without proof',
      'TOR_FORGED_SENDME',
      async (circuit) => {
        await streamOfData(circuit, 100);
        circuit.send(sendme);
      },
    ],
    [
      'a window overrun',
      'TOR_WINDOW_OVERRUN',
      (circuit) => {
        circuit.begin({ host: 'slow.test', port: 80 });
        for (let count = 0; count < 501; count++) circuit.send(data, { streamId: 1, data: Buffer.of(1) });
      },
    ],
    [
      'a stream id used twice',
      'TOR_UNEXPECTED_CELL',
      (circuit) => [1, 1].forEach(() => circuit.begin({ host: 'slow.test', port: 80 })),
    ],
    [
      'a CREATED cell from the client',
      'TOR_UNEXPECTED_CELL',
      (circuit) => circuit.link.send(CellCommand.created2, Buffer.alloc(0), circuit.id),
    ],
    [
      'EXTEND2 outside RELAY_EARLY',
      'TOR_RELAY_EARLY',
      (circuit, relay) => circuit.startExtend(changed(relay, { id: 'AB'.repeat(20) }), { early: false }),
    ],
    [
      'EXTEND2 to nobody',
      'TOR_BAD_EXTEND',
      (circuit, relay) => circuit.startExtend(changed(relay, { id: '00'.repeat(20) })),
    ],
    ['EXTEND2 to the relay itself', 'TOR_BAD_EXTEND', (circuit, relay) => circuit.startExtend(relay)],
    [
      'the old EXTEND',
      'TOR_UNSUPPORTED',
      (circuit) => circuit.send(RelayCommand.extend, { data: randomBytes(212), early: true }),
    ],
  ])('%s', async (_fault, code, commit) => {
    const relay = await startRelay({ resolve: () => new Promise(() => {}) });
    const circuit = await circuitAsRelay(relay);
    const neighbour = await circuit.link.create(relay);
    await commit(circuit, relay);
    expect(await circuit.destroyed()).toBe(DestroyReason.protocol);
    expect(relay.failures()[0]).toBe(code);
    neighbour.begin(await echoServer());
    expect(await neighbour.next()).toMatchObject({ command: connected });
  });

  test('the ninth RELAY_EARLY, while eight are passed on as such', async () => {
    const { relay, near, far } = await throughOurs();
    for (let count = 1; count < 8; count++) {
      near.send(drop, { early: true });
      expect(await far.next()).toMatchObject({ command: drop, early: true });
    }
    near.send(drop, { early: true });
    expect([await near.next(), await far.next()]).toEqual(Array(2).fill({ destroyed: DestroyReason.protocol }));
    expect([relay.failures(), relay.gauge('links')]).toEqual([['TOR_RELAY_EARLY'], 2]);
  });

  test('a RELAY_EARLY towards the client', async () => {
    const { relay, near, far } = await throughOurs();
    far.send(drop, { early: true });
    expect([await near.next(), await far.next()]).toEqual(Array(2).fill({ destroyed: DestroyReason.protocol }));
    expect([relay.failures(), relay.gauge('links')]).toEqual([['TOR_RELAY_EARLY'], 2]);
  });

  test('EXTEND2 back to the relay before', async () => {
    const [relay, { link: keys }] = [await startRelay(), await nextKeys()];
    const circuit = await (await RawLink.to(relay, { keys })).create(relay);
    circuit.startExtend(changed(relay, { id: keys.identity.fingerprint.toString('hex') }));
    expect([await circuit.destroyed(), relay.failures()]).toEqual([DestroyReason.protocol, ['TOR_BAD_EXTEND']]);
  });

  test.each([
    [
      'a degenerate key',
      'TOR_DEGENERATE_KEY',
      CellCommand.create2,
      (request) => encodeCreate2({ type: 2, request: request.fill(0, 52) }),
    ],
    [
      'an unknown onion key',
      'TOR_UNKNOWN_ONION_KEY',
      CellCommand.create2,
      (request) => encodeCreate2({ type: 2, request: request.fill(1, 20, 52) }),
    ],
    ['TAP', 'TOR_UNSUPPORTED', CellCommand.create2, () => encodeCreate2({ type: 0, request: randomBytes(186) })],
    [
      'the old CREATE',
      'TOR_UNSUPPORTED',
      CellCommand.create,
      (request) => Buffer.concat([Buffer.from('ntorNTORntorNTOR'), request]),
    ],
  ])('%s', async (_fault, code, command, payloadOf) => {
    const relay = await startRelay();
    const { fingerprint, ntorKey } = parseTorHop(relay.link);
    const link = await RawLink.to(relay);
    const answer = await link.ask({ command, payload: payloadOf(startNtor(fingerprint, ntorKey).request) });
    expect([answer.command, answer.payload[0], relay.failures()]).toEqual([
      CellCommand.destroy,
      DestroyReason.protocol,
      [code],
    ]);
    await link.create(relay);
  });
});

test('a handshake that the relay does not know is passed on, and so is its answer', async () => {
  const [relay, next] = [await startRelay(), await rawRelay()];
  const near = await (await RawLink.to(relay)).create(relay);
  const hop = parseTorHop(next.link);
  const [create, reply] = [{ type: 0x7777, request: randomBytes(300) }, encodeCreated2(randomBytes(400))];
  near.send(extend2, { early: true, data: encodeExtend2({ ...hop, addresses: [hop.address] }, create) });
  const link = await next.accepted;
  const { payload, circuitId } = await link.next();
  expect([decodeCreate2(payload), link.peer.fingerprint]).toEqual([create, parseTorHop(relay.link).fingerprint]);
  link.send(CellCommand.created2, reply, circuitId);
  expect(await near.next()).toMatchObject({ command: extended2, data: reply });
});

test('TRUNCATE destroys what lies beyond, behind the cells that were sent first', async () => {
  const { near, far } = await throughOurs();
  near.send(drop);
  near.send(truncate, { hop: 0 });
  expect(await near.next()).toMatchObject(truncatedWith(DestroyReason.requested));
  expect([(await far.next()).command, await far.next()]).toEqual([drop, { destroyed: DestroyReason.requested }]);
});

test.each([
  [
    'a DESTROY',
    DestroyReason.finished,
    (circuit) => circuit.link.send(CellCommand.destroy, Buffer.of(DestroyReason.finished), circuit.id),
  ],
  ['a lost link', DestroyReason.orConnClosed, (circuit) => circuit.link.socket.destroy()],
])('%s goes on as DESTROY away from the client, and as TRUNCATED towards it', async (_name, reason, end) => {
  const [forward, backward] = [await throughOurs(), await throughOurs()];
  end(forward.near);
  expect(await forward.far.next()).toEqual({ destroyed: reason });
  end(backward.far);
  expect(await backward.near.next()).toMatchObject(truncatedWith(reason));
});

test('a next relay that is down or never answers is reported, and the circuit can try another', async () => {
  const clock = new ManualClock(Date.now());
  const [relay, mute] = [await startRelay({ clock }), await rawRelay()];
  const near = await (await RawLink.to(relay)).create(relay);
  near.startExtend(at(mute, '127.0.0.1', await freePort()));
  expect(await near.next()).toMatchObject(truncatedWith(DestroyReason.connectFailed));
  near.startExtend(mute);
  await (await mute.accepted).next();
  clock.advance(25_000);
  expect(await near.next()).toMatchObject(truncatedWith(DestroyReason.timeout));
});

test('a relay that strangers can reach dials no private address unless told to', async () => {
  const next = await startRelay();
  const dialled = [];
  const dial = (target, options) => dialled.push(target) && dialTcp(target, options);
  const behindNat = async (options) => {
    const relay = await startRelay({ dial, addresses: [{ host: '8.8.8.8', port: 0 }], ...options });
    return at(relay, '127.0.0.1', relay.endpoints[0].address.port);
  };
  await expect(clientOf([await behindNat(), next]).dial(await echoServer())).rejects.toMatchObject({
    code: 'TOR_CONNECT_FAILED',
  });
  expect(dialled).toEqual([]);
  await expectEcho(await clientOf([await behindNat({ extendPrivate: true }), next]).dial(await echoServer()), 10);
  const listeningOn = (...hosts) =>
    isPrivateRelay(
      hosts.map((host) => ({ address: { host, port: 1 } })),
      [{ host: '10.0.0.1', port: 1 }],
    );
  expect([
    listeningOn('10.0.0.1', '::1'),
    listeningOn('0.0.0.0'),
    listeningOn('::'),
    listeningOn('::1', '8.8.8.8'),
  ]).toEqual([true, false, false, false]);
});

test('one link between two relays carries all their circuits, both ways, also over IPv6', async () => {
  const options = { listen: ['[::1]:0'] };
  const [a, b, service] = [await startRelay(options), await startRelay(options), await echoServer()];
  const use = async (path) => expectEcho(await clientOf(path).dial(service), 1000);
  await Promise.all([use([a, b]), use([a, b])]);
  await use([b, a]);
  expect([a.gauge('links'), b.gauge('links')]).toEqual([3, 2]);
});

test('a link dialled through an address that is not canonical carries only the circuits that asked for it', async () => {
  const [a, b, service] = [await startRelay(), await startRelay(), await echoServer()];
  const detour = await serveTcp(
    async (socket) => pump(adoptSocket(socket), await dialTcp(b.endpoints[0].address)).catch(() => {}),
    '127.0.0.2',
  );
  const use = async (next) => expectEcho(await clientOf([a, next]).dial(service), 1000);
  await use(at(b, detour.host, detour.port));
  await use(b);
  expect(b.gauge('links')).toBe(2);
  // The canonical one serves whatever address is asked for, so nothing is dialled here.
  await use(at(b, '127.0.0.3', await freePort()));
  await eventually(() => expect(b.gauge('links')).toBe(2));
});
