// near ⇄ stack ⇄ pump ⇄ stack ⇄ far, where a stack is up to three layers over TCP.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { adoptSocket, dialTcp, pump } from '@wayleave/net';
import { openWebSocket } from '@wayleave/net/websocket';
import { defer, fuzzRuns, serveTcp, withCleanup } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { cut, dice, LAYERS, Splitter } from './layers.ts';

const KINDS = Object.keys(LAYERS);
const NOISE = randomBytes(1_000_000);

const anyStack = fc.array(fc.constantFrom(...KINDS), { maxLength: 3 });
const anyCase = fc.record({
  nearStack: anyStack,
  farStack: anyStack,
  ending: fc.constantFrom('near first', 'far first', 'together', 'near breaks', 'far breaks', 'ws closes'),
  upBytes: fc.constantFrom(0, 1, 1000, 16_384, 70_000, 600_000),
  downBytes: fc.constantFrom(0, 1, 1000, 16_384, 70_000, 600_000),
  // Never all, since layers that touch lend to each other directly.
  splitSeamsInFour: fc.constantFrom(0, 1, 2),
  seed: fc.noBias(fc.nat()),
});

/** Every stack three deep, and every layer pumped into a foreign WebSocket over every other. */
function everyCombination() {
  const pairs = KINDS.flatMap((first) => KINDS.map((second) => [first, second]));
  const triples = pairs.flatMap((pair) => KINDS.map((third) => [...pair, third]));
  const chosen = [
    ...triples.map((stack, index) => ({ [index % 2 ? 'nearStack' : 'farStack']: stack })),
    ...pairs.flatMap(([near, far]) =>
      [
        { upBytes: 600_000, downBytes: 70_000, splitSeamsInFour: 0 },
        { upBytes: 1000, downBytes: 1000 },
      ].map((sizes) => ({ nearStack: [near], farStack: [far], ending: 'ws closes', ...sizes })),
    ),
  ];
  const drawn = fc.sample(anyCase, { seed: fuzzRuns().seed, numRuns: chosen.length });
  return chosen.map((fixed, index) => [{ ...drawn[index], ...fixed }]);
}

async function connectThrough(stack, splitSeamsInFour, roll) {
  let onAccept;
  const accepted = new Promise((resolve) => (onAccept = resolve));
  const address = await serveTcp((socket) => onAccept(adoptSocket(socket)));
  const splitSome = (ends) => ends.map((end) => (roll(4) < splitSeamsInFour ? new Splitter(end, roll) : end));
  let ends = await Promise.all([dialTcp(address), accepted]);
  for (const kind of stack) ends = await Promise.all(LAYERS[kind](...splitSome(ends)));
  ends = splitSome(ends);
  defer(() => ends.forEach((end) => end.destroy(new Error('the case is over'))));
  return ends;
}

/** Reads to the end or the break, and stalls now and then. */
function receive(stream, roll) {
  const chunks = [];
  stream.on('data', (chunk) => {
    chunks.push(chunk);
    if (roll(8) === 0) void sleep(roll(4), stream.pause()).then(() => stream.resume());
  });
  return new Promise((resolve) => {
    const settle = (how) => () => resolve({ how, bytes: Buffer.concat(chunks), error: stream.errored });
    stream.on('end', settle('end')).on('close', settle('break')).resume();
  });
}

async function send(stream, bytes, roll) {
  for (const piece of cut(bytes, roll)) {
    stream.write(piece);
    if (roll(4) === 0) await sleep(1);
  }
  return stream;
}

function expectWhole({ how, bytes, error }, sent) {
  expect({ how, length: bytes.length, isSame: bytes.equals(sent) }, error?.stack).toEqual({
    how: 'end',
    length: sent.length,
    isSame: true,
  });
}

/** The second answers only once it has seen the first one's end. */
async function expectInTurn([first, request], [second, reply], roll) {
  const [atFirst, atSecond] = [receive(first, roll), receive(second, roll)];
  (await send(first, request, roll)).end();
  expectWhole(await atSecond, request);
  (await send(second, reply, roll)).end();
  expectWhole(await atFirst, reply);
}

async function expectTogether([near, up], [far, down], roll) {
  const [atNear, atFar] = [receive(near, roll), receive(far, roll)];
  for (const end of await Promise.all([send(near, up, roll), send(far, down, roll)])) end.end();
  expectWhole(await atFar, up);
  expectWhole(await atNear, down);
}

async function expectBreak([breaker, sent], [other], roll) {
  const atOther = receive(other, roll);
  (await send(breaker, sent, roll)).destroy(new Error('broken'));
  const { how, bytes } = await atOther;
  expect([how, bytes.equals(sent.subarray(0, bytes.length))]).toEqual(['break', true]);
}

/** `ws` cannot half-close, so it counts the request, and then replies and closes. */
async function answerWithWs(below, requestLength, reply, roll) {
  const server = createServer();
  const connected = once(new WebSocketServer({ server }), 'connection');
  server.emit('connection', new Splitter(below, roll));
  const [socket] = await connected;
  const messages = [];
  let length = 0;
  const answerIfWhole = () => {
    if (length < requestLength) return;
    for (const piece of cut(reply, roll)) socket.send(piece);
    socket.close(1000);
  };
  socket.on('message', (message) => {
    length += messages[messages.push(message) - 1].length;
    answerIfWhole();
  });
  answerIfWhole();
  const [code] = await once(socket, 'close');
  return { how: code === 1000 ? 'end' : 'break', bytes: Buffer.concat(messages) };
}

async function expectCarried({ nearStack, farStack, ending, upBytes, downBytes, splitSeamsInFour, seed }) {
  const roll = dice(seed);
  // Copies, since a layer may work in place on what it is given.
  const [up, down] = [Buffer.from(NOISE.subarray(0, upBytes)), Buffer.from(NOISE.subarray(NOISE.length - downBytes))];
  const [near, inward] = await connectThrough(nearStack, splitSeamsInFour, roll);
  const [outward, far] = await connectThrough(farStack, splitSeamsInFour, roll);
  if (ending === 'ws closes') {
    const atFar = answerWithWs(far, up.length, down, roll);
    pump(inward, await openWebSocket(outward, { host: 'localhost', path: '/' })).catch(() => {});
    const atNear = receive(near, roll);
    await send(near, up, roll);
    expectWhole(await atNear, down);
    near.end();
    return expectWhole(await atFar, up);
  }
  pump(inward, outward).catch(() => {});
  const expectEnding = ending.endsWith('first') ? expectInTurn : ending === 'together' ? expectTogether : expectBreak;
  const [atNear, atFar] = [
    [near, up],
    [far, down],
  ];
  await (ending.startsWith('far') ? expectEnding(atFar, atNear, roll) : expectEnding(atNear, atFar, roll));
}

test.for([
  ['fast', '1'],
  ['portable', '0'],
])(
  'on the %s path, any stack of connections gives the same bytes and the same end',
  { timeout: process.env.FUZZ_SECONDS ? 0 : 600_000 },
  async ([, setting]) => {
    vi.stubEnv('WAYLEAVE_FAST_PATH', setting);
    defer(() => vi.unstubAllEnvs());
    const examples = everyCombination();
    let running;
    const property = fc.asyncProperty(anyCase, (each) => (running = withCleanup(() => expectCarried(each))));
    await fc.assert(property, { ...fuzzRuns(examples.length + 30), examples, timeout: 20_000, endOnFailure: true });
    // A timed run stops in mid-case, whose clean-up would otherwise close the next test's connections.
    await running;
  },
);
