import { once } from 'node:events';
import { finished } from 'node:stream/promises';
import { CellCommand, DestroyReason, encodeCreated2, encodeEnd, EndReason, RelayCommand } from '@wayleave/core/tor';
import { createRoute, dialTcp, NO_TARGET } from '@wayleave/net';
import {
  closeLater,
  digestOf,
  echoServer,
  eventually,
  expectEcho,
  ManualClock,
  noise,
  readAll,
} from '@wayleave/testkit';
import { readBytes, serveTcp } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { rawRelay } from '../../test/raw-peer.ts';
import { changed, clientOf, startRelay } from '../../test/relays.ts';
import { openCircuit, torHopKind } from '../index.ts';

const { begin, connected, data, drop, end, resolve, sendme } = RelayCommand;
const TARGET = { host: 'service.test', port: 80 };
const labelOf = ({ link }) => link.split('?')[0];
const twoRelays = async (options) => [await startRelay(options), await startRelay(options)];

/** A stream of ours, and the socket at the service that it reaches. */
async function bothEnds(client) {
  let onSocket;
  const accepted = new Promise((done) => (onSocket = done));
  return [await client.dial(await serveTcp(onSocket)), await accepted];
}

/** A stream to an exit that is not ours, and does only what the test tells it. */
async function toRawExit(options) {
  const relay = await rawRelay();
  const client = clientOf([relay], options);
  const dialling = client.dial(TARGET);
  const exit = await relay.circuit();
  const { streamId } = await exit.until(begin);
  exit.send(connected, { streamId });
  return { exit, streamId, client, stream: await dialling };
}

describe('through our own exit', () => {
  test.each([
    ['ntor-v3', {}, {}],
    ['ntor', { ed: undefined }, { ed: undefined }],
    ['CREATE_FAST', { ntor: undefined }, {}],
  ])('%s builds a circuit that carries a half-close both ways', async (_name, ofFirst, ofExit) => {
    const [first, exit] = await twoRelays();
    await expectEcho(
      await clientOf([changed(first, ofFirst), changed(exit, ofExit)]).dial(await echoServer()),
      1_000_000,
    );
    await eventually(() =>
      expect([exit.gauge('streams'), exit.gauge('queued_bytes'), exit.failures()]).toEqual([0, 0, []]),
    );
  });

  test('the service may close its side first, or both at once', async () => {
    const client = clientOf(await twoRelays());
    const [stream, socket] = await bothEnds(client);
    socket.end('first');
    expect(String(await readAll(stream))).toBe('first');
    const sent = noise(1_000_000);
    sent.pipe(stream);
    expect((await digestOf(socket)).digest).toBe(sent.digest());
    await finished(stream);

    const crossing = await bothEnds(client);
    expect((await Promise.all(crossing.map((each) => readAll(each.end('x'))))).join()).toBe('x,x');
  });

  test('a break at either end is a reset at the other, and a plain close is not', async () => {
    const client = clientOf(await twoRelays());
    const [[a, atA], [b, atB], [c, atC]] = [await bothEnds(client), await bothEnds(client), await bothEnds(client)];
    atA.resetAndDestroy();
    await expect(readAll(a)).rejects.toMatchObject({ code: 'ECONNRESET' });
    b.destroy(new Error('broken'));
    await expect(readAll(atB)).rejects.toMatchObject({ code: 'ECONNRESET' });
    c.write('last', () => c.destroy());
    expect(String(await readAll(atC))).toBe('last');
  });

  test('optimistic data goes out before the exit has connected, and a refusal still shows', async () => {
    const service = await echoServer();
    let open;
    const gate = new Promise((done) => (open = done));
    const client = clientOf(await twoRelays({ exitDial: (target) => gate.then(() => dialTcp(target)) }), {
      optimisticData: true,
    });
    const stream = (await client.dial(service)).end('early');
    open();
    expect(String(await readAll(stream))).toBe('early');
    await expect(readAll(await client.dial({ ...service, host: '127.0.0.2' }))).rejects.toMatchObject({
      code: 'TARGET_FORBIDDEN',
    });
  });
});

describe('through any other exit', () => {
  test('a half-close is not sent as END, so the reply still arrives, past DROP and unknown commands', async () => {
    const { exit, stream, streamId } = await toRawExit();
    await finished(stream.end('request'), { readable: false });
    expect(await exit.next()).toMatchObject({ command: data });
    exit.send(data, { streamId, data: Buffer.from('re') });
    for (const command of [drop, 99]) exit.send(command, { streamId, data: Buffer.from('noise') });
    exit.send(data, { streamId, data: Buffer.from('ply') });
    exit.send(end, { streamId, data: Buffer.of(EndReason.done) });
    expect(String(await readAll(stream))).toBe('reply');
  });

  test('a service that stays silent after a half-close gets END, and the reader an error', async () => {
    const clock = new ManualClock(Date.now());
    const { exit, stream, streamId } = await toRawExit({ clock, halfCloseTimeoutMs: 1000 });
    await finished(stream.end(), { readable: false });
    exit.send(data, { streamId, data: Buffer.from('slow') });
    await readBytes(stream, 4);
    clock.advance(1000);
    expect(stream.destroyed).toBe(false);
    clock.advance(1000);
    await expect(readAll(stream)).rejects.toMatchObject({ code: 'TOR_NO_HALF_CLOSE' });
    expect(await exit.next()).toMatchObject({ command: end, data: Buffer.of(EndReason.misc) });
  });

  test('an upload that the exit has closed on fails, but only after the reply has been read', async () => {
    const { exit, stream, streamId } = await toRawExit();
    noise(1e12).pipe(stream);
    exit.send(data, { streamId, data: Buffer.from('no') });
    exit.send(end, { streamId, data: Buffer.of(EndReason.done) });
    await eventually(() => expect(stream.readableLength).toBe(2));
    expect(String(await readBytes(stream, 2))).toBe('no');
    expect(await once(stream.resume(), 'error')).toMatchObject([{ code: 'EPIPE' }]);
  });

  test.each([1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 200])(
    'END with reason %i is never a clean end',
    async (reason) => {
      const { exit, stream, streamId } = await toRawExit();
      exit.send(end, { streamId, data: encodeEnd({ reason }) });
      await expect(readAll(stream)).rejects.toMatchObject({ fault: 'network' });
    },
  );

  test.each([
    ['a bad digest', 'TOR_BAD_DIGEST', (exit) => exit.send(drop, { badDigest: true })],
    ['RELAY_EARLY', 'TOR_RELAY_EARLY', (exit) => exit.send(drop, { early: true })],
    ['an early SENDME', 'TOR_EARLY_SENDME', (exit) => exit.send(sendme)],
    ['an EXTENDED2 that nobody asked for', 'TOR_UNEXPECTED_CELL', (exit) => exit.send(RelayCommand.extended2)],
    [
      'a window overrun',
      'TOR_WINDOW_OVERRUN',
      (exit, streamId) => {
        for (let count = 0; count < 501; count++) exit.send(data, { streamId, data: Buffer.of(1) });
      },
    ],
  ])('%s ends the circuit, whose DESTROY gives no reason', async (_fault, code, commit) => {
    const { exit, stream, streamId } = await toRawExit();
    commit(exit, streamId);
    expect(await once(stream, 'error')).toMatchObject([{ code }]);
    expect(await exit.destroyed()).toBe(DestroyReason.none);
  });

  test('the cell that a SENDME will quote always has room for random bytes', async () => {
    const { exit, stream } = await toRawExit();
    stream.write(Buffer.alloc(200 * 498));
    const lengths = [];
    while (lengths.length < 200) lengths.push((await exit.until(data)).data.length);
    expect(lengths.flatMap((length, index) => (length < 498 - 16 ? index + 1 : []))).toEqual([100, 200]);
  });

  test('a quiet path is asked for a sign of life, and broken off when none comes', async () => {
    const clock = new ManualClock(Date.now());
    const { exit, stream } = await toRawExit({ clock });
    clock.advance(45_000);
    expect([(await exit.next()).command, stream.destroyed]).toEqual([resolve, false]);
    clock.advance(15_000);
    await expect(readAll(stream)).rejects.toMatchObject({ code: 'TIMEOUT' });
  });

  test('a dead path is given up even if its last stream has given up first', async () => {
    const clock = new ManualClock(Date.now());
    const { exit, stream } = await toRawExit({ clock });
    clock.advance(30_000);
    stream.destroy();
    clock.advance(30_000);
    await expect(exit.destroyed()).rejects.toThrow(/reset|closed/i);
  });
});

test('a degenerate key from the relay ends the circuit', async () => {
  const relay = await rawRelay();
  const opening = openCircuit([relay.link]);
  const link = await relay.accepted;
  link.send(CellCommand.created2, encodeCreated2(Buffer.alloc(65)), (await link.next()).circuitId);
  await expect(opening).rejects.toMatchObject({ code: 'TOR_DEGENERATE_KEY', hop: labelOf(relay) });
});

test('an outdated onion key is blamed on its own hop', async () => {
  const [first, exit] = await twoRelays();
  const client = clientOf([first, changed(exit, { ntor: new URL(first.link).searchParams.get('ntor') })]);
  await expect(client.dial(TARGET)).rejects.toMatchObject({
    hop: labelOf(exit),
    hint: expect.stringMatching(/out of date/),
  });
});

test('the first eight cells past the first hop go as RELAY_EARLY', async () => {
  const [first, last] = [await startRelay(), await rawRelay()];
  const [circuit, far] = await Promise.all([openCircuit([first.link, last.link]).then(closeLater), last.circuit()]);
  const early = [];
  for (let count = 0; count < 9; count++) circuit.pad();
  while (early.length < 9) early.push((await far.next()).early);
  expect(early).toEqual([...Array(7).fill(true), false, false]);
});

test('a circuit can be cut back and extended elsewhere', async () => {
  const [[first, second], third] = [await twoRelays(), await startRelay()];
  const circuit = closeLater(await openCircuit([first.link, second.link]));
  await circuit.truncate(1);
  await circuit.extend(third.link);
  await expectEcho(await circuit.openStream(await echoServer()), 100_000);
  expect([second.gauge('circuits'), third.gauge('circuits')]).toEqual([0, 1]);
});

test('streams share one circuit, which outlives a dial that gives up and is rebuilt after a break', async () => {
  const [path, service, links] = [await twoRelays(), await echoServer(), []];
  const client = clientOf(path, { dial: async (target) => links[links.push(await dialTcp(target)) - 1] });
  const impatient = new AbortController();
  const abandoned = client.dial(service, { signal: impatient.signal });
  const dials = [client.dial(service), client.dial(service)];
  impatient.abort(new Error('gave up'));
  await expect(abandoned).rejects.toThrow('gave up');
  const streams = await Promise.all(dials);
  expect([links.length, path[1].gauge('circuits')]).toEqual([1, 1]);

  links[0].destroy(new Error('cut'));
  const again = client.dial(service);
  await Promise.all(streams.map((stream) => expect(readAll(stream)).rejects.toThrow('cut')));
  await expectEcho(await again, 1000);
  expect(links).toHaveLength(2);
});

test('an open stream outlasts any silence; an unused circuit is let go, and so is every timer', async () => {
  const clock = new ManualClock(Date.now());
  const [path, service] = [await twoRelays(), await echoServer()];
  const client = clientOf(path, { clock });
  const stream = await client.dial(service);
  for (let minutes = 0; minutes < 12; minutes += 0.5) {
    clock.advance(30_000);
    // Its answer comes behind the pings'.
    await client.dial({ host: '127.0.0.2', port: 1 }).catch(() => {});
  }
  await expectEcho(stream, 1000);
  clock.advance(11 * 60_000);
  await eventually(() =>
    expect([path[0].gauge('links'), path[1].gauge('circuits'), clock.pendingTimers]).toEqual([1, 0, 0]),
  );
  await expectEcho(await client.dial(service), 1000);
});

test('as a hop it reports each relay before it misses a target, runs over itself, and ends with its route', async () => {
  const [outer, inner] = [await twoRelays(), await twoRelays()];
  const routeOver = async (relays, below) =>
    closeLater(
      await createRoute(
        relays.map(({ link }) => link),
        { kinds: () => torHopKind, below },
      ),
    );
  const below = await routeOver(outer);
  const route = await routeOver(inner, below.dial);
  const reports = [];
  await expect(route.dial(NO_TARGET, { onHop: (report) => reports.push(report) })).rejects.toMatchObject({
    code: 'TARGET_MISSING',
  });
  expect(reports).toEqual(
    [...outer, ...inner].map((relay) => ({ hop: labelOf(relay), identity: `relay ${/id=(\w+)/.exec(relay.link)[1]}` })),
  );
  await expectEcho(await route.dial(await echoServer()), 2_000_000);
  route.close();
  await eventually(() => expect([inner[1].gauge('circuits'), outer[1].gauge('streams')]).toEqual([0, 0]));
  expect([...outer, ...inner].flatMap((relay) => relay.failures())).toEqual([]);
});

test('a path that cannot work is refused before anything is dialled', async () => {
  const [first, second] = await twoRelays();
  expect(() => clientOf([first, second, first])).toThrow(/twice/);
  expect(() => clientOf([first, changed(second, { ntor: undefined })])).toThrow(/only a first hop/);
  expect(() => clientOf([first, { link: second.link.replace('127.0.0.1', 'localhost') }])).toThrow(/by IP address/);
});
