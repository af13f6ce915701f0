import { once } from 'node:events';
import { DestroyReason, RelayCommand } from '@wayleave/core/tor';
import { congestionParameters } from '@wayleave/core/tor/internal';
import { closeLater, digestOf, echoServer, eventually, expectEcho, ManualClock } from '@wayleave/testkit';
import { noise, serveTcp } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { circuitAsRelay, rawRelay } from '../../test/raw-peer.ts';
import { clientOf, startRelay } from '../../test/relays.ts';
import { openCircuit } from '../index.ts';

const { begin, connected, data, drop, resolve, resolved, sendme, xoff, xon } = RelayCommand;
const usual = congestionParameters(new Map());
const consensus = (params) => ({ consensusParams: () => new Map(Object.entries(params)) });
const XOFF = { streamId: 1, data: Buffer.of(0) };
const xonAt = (kilobytes) => ({ streamId: 1, data: Buffer.of(0, 0, 0, 0, kilobytes) });
const NEVER_RESOLVED = { host: 'slow.test', port: 80 };

/** The relay messages that come before the answer to a lookup sent now. */
async function everythingSoFar(circuit) {
  circuit.send(resolve, { streamId: 99, data: Buffer.from('127.0.0.1\0') });
  const messages = [];
  for (let message; (message = await circuit.next()).command !== resolved;) messages.push(message);
  return messages;
}

const countOf = (command, messages) => messages.filter((message) => message.command === command).length;

test('an exit sends a first window of 124 cells, which our greeting does not widen', async () => {
  const relay = await startRelay();
  const circuit = await circuitAsRelay(relay, usual);
  circuit.send(drop, { data: Buffer.from('wayleave/1 hello') });
  circuit.begin(await serveTcp((socket) => socket.write(Buffer.alloc(500_000))));
  for (let count = 0; count < 124; count++) await circuit.until(data);
  expect(await everythingSoFar(circuit)).toEqual([]);
});

test('an exit acknowledges every 31 cells, and says XOFF once when over 500 wait', async () => {
  const circuit = await circuitAsRelay(await startRelay({ resolve: () => new Promise(() => {}) }), usual);
  circuit.begin(NEVER_RESOLVED);
  async function signalsAfter(cells) {
    for (let count = 0; count < cells; count++) circuit.send(data, { streamId: 1, data: Buffer.alloc(498) });
    const messages = await everythingSoFar(circuit);
    return [countOf(sendme, messages), countOf(xoff, messages)];
  }
  expect([await signalsAfter(500), await signalsAfter(1), await signalsAfter(119)]).toEqual([
    [16, 0],
    [0, 1],
    [4, 0],
  ]);
});

test('an exit stops at XOFF, and goes on at the rate that XON advises', async () => {
  const clock = new ManualClock(Date.now());
  const relay = await startRelay({ clock });
  const circuit = await circuitAsRelay(relay, usual);
  circuit.begin(await serveTcp((socket) => socket.once('data', () => socket.write(Buffer.alloc(50_000)))));
  circuit.send(xoff, XOFF);
  circuit.send(data, { streamId: 1, data: Buffer.from('go') });
  await eventually(() => expect(relay.gauge('queued_bytes')).toBeGreaterThan(20_000));
  const cellsSoFar = async () => countOf(data, await everythingSoFar(circuit));
  expect(await cellsSoFar()).toBe(0);
  circuit.send(xon, xonAt(49));
  expect(await cellsSoFar()).toBe(10);
  clock.advance(100);
  expect(await cellsSoFar()).toBe(10);
});

test('a stream that is not read is stopped, others on its circuit go on, and it loses nothing', async () => {
  const path = [await startRelay(), await startRelay(consensus({ cc_cwnd_max: 1000 }))];
  const [client, size] = [clientOf(path), 8_000_000];
  const sent = noise(size);
  const stalled = await client.dial(await serveTcp((socket) => sent.pipe(socket)));
  await eventually(() => expect(stalled.readableLength).toBeGreaterThan(500 * 498));
  await expectEcho(await client.dial(await echoServer()), 3_000_000);
  // The limit, a window that overshot it at once, and a window that was under way.
  expect(stalled.readableLength).toBeLessThanOrEqual((500 + 2 * 1000) * 498);
  expect(await digestOf(stalled)).toEqual({ size, digest: sent.digest() });
});

test.each([
  ['the client has switched it off', { cc_alg: 0 }, {}],
  ['the exit has switched it off', {}, { cc_alg: 0 }],
  ["the exit's consensus is one step ahead", {}, { cc_sendme_inc: 32 }],
])('data flows when %s', async (_case, atClient, atExit) => {
  const client = clientOf([await startRelay(), await startRelay(consensus(atExit))], consensus(atClient));
  await expectEcho(await client.dial(await echoServer()), 1_500_000);
});

test('a client refuses a SENDME increment far from its own', async () => {
  const relay = await startRelay(consensus({ cc_sendme_inc: 33 }));
  await expect(openCircuit([relay.link])).rejects.toMatchObject({ code: 'TOR_BAD_NEGOTIATION' });
});

function flood(circuit, streamId) {
  for (let count = 0; count < 45_000; count++)
    circuit.send(data, { streamId, data: Buffer.alloc(count < 600 ? 498 : 1) });
}

describe('a circuit with congestion control is destroyed', () => {
  test.each([
    ['a stream SENDME', 'TOR_BAD_FLOW_CONTROL', (circuit) => circuit.send(sendme, { streamId: 1 })],
    ['a second XOFF', 'TOR_BAD_FLOW_CONTROL', (circuit) => [1, 2].forEach(() => circuit.send(xoff, XOFF))],
    ['an XON without a rate', 'TOR_MALFORMED', (circuit) => circuit.send(xon, XOFF)],
    ['a circuit SENDME before it is due', 'TOR_EARLY_SENDME', (circuit) => circuit.send(sendme)],
    ['data that ignores XOFF', 'TOR_WINDOW_OVERRUN', (circuit) => flood(circuit, 1)],
  ])('by an exit, for %s', async (_fault, code, commit) => {
    const relay = await startRelay({ resolve: () => new Promise(() => {}) });
    const circuit = await circuitAsRelay(relay, usual);
    circuit.begin(NEVER_RESOLVED);
    commit(circuit);
    expect([await circuit.destroyed(), relay.failures()[0]]).toEqual([DestroyReason.protocol, code]);
  });

  test.each([
    ['an XOFF', xoff, XOFF],
    ['an XON', xon, xonAt(0)],
  ])('by a client, for %s that its data cannot have caused', async (_fault, command, signal) => {
    const relay = await rawRelay();
    const [circuit, exit] = await Promise.all([openCircuit([relay.link]), relay.circuit(usual)]);
    const opening = closeLater(circuit).openStream(NEVER_RESOLVED);
    const { streamId } = await exit.until(begin);
    exit.send(connected, { streamId });
    const stream = await opening;
    stream.write('little');
    exit.send(command, { ...signal, streamId });
    expect(await once(stream, 'error')).toMatchObject([{ code: 'TOR_BAD_FLOW_CONTROL' }]);
  });
});
