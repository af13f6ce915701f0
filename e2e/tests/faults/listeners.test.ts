import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createAuthority, echoServer, eventually } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { claimsIn } from '../../src/faults/claims.ts';
import { DOORS } from '../../src/faults/doors.ts';
import { takeAll, visitFrom } from '../../src/faults/greed.ts';
import { HANDSHAKE_TIMEOUT_MS, skip, within } from '../../src/faults/subject.ts';
import { pointsIn, Tap } from '../../src/faults/tap.ts';
import { recordHandshake, spoilHandshake, stillOpen, stranger, visit } from '../../src/faults/visits.ts';

const MIB = 2 ** 20;
const DESCRIPTORS = 128;
const PLACES = 24;
/** Each has a length of its own. */
const SHORTEST_OBFS4_HANDSHAKE = 141;
const OBFS4_DELAY_MS = { least: 30_000, most: 90_000 };
/** A role that has said its last word discards input for a moment, so that the word is not lost. */
const LINGER_MS = 4000;
const GARBAGE = {
  zeros: Buffer.alloc(2000),
  ones: Buffer.alloc(2000, 0xff),
  text: Buffer.from('SSH-2.0-OpenSSH_9.2\r\n'.repeat(20)),
  noise: createHash('shake256', { outputLength: 100_000 }).update('garbage').digest(),
};

/** Well before any deadline, and with no time skipped. */
const closeAtOnce = (sockets) => eventually(() => expect(stillOpen(sockets)).toEqual([]), HANDSHAKE_TIMEOUT_MS / 3);

const [doors, recordings, idleSockets] = [{}, {}, {}];

beforeAll(async () => {
  const place = { echo: await echoServer(), authority: await createAuthority() };
  for (const [name, kind] of Object.entries(DOORS)) {
    doors[name] = await kind.open(place);
    idleSockets[name] = doors[name].roles[0].openSockets();
    recordings[name] = await recordHandshake(doors[name]);
  }
}, 300_000);

describe.each(Object.keys(DOORS))('%s', (name) => {
  const { speaks, inside = [], webSocketPath, patienceMs } = DOORS[name];
  const isObfs4 = speaks.includes('obfs4');
  const deadlineMs = isObfs4 ? OBFS4_DELAY_MS.most : HANDSHAKE_TIMEOUT_MS;
  let door, role;
  beforeAll(() => void ([role] = (door = doors[name]).roles));

  const visitSoon = () => eventually(async () => (await skip(door.roles, 1000), visit(door)));

  const closeWithin = (limitMs, sockets) =>
    within(limitMs + LINGER_MS, door.roles, () => expect(stillOpen(sockets)).toEqual([]));

  /** Not only hung up on: the descriptors are gone, though the strangers hold their ends open. */
  const expectAllReleased = () =>
    within((patienceMs ?? deadlineMs) + 2 * LINGER_MS, door.roles, () => {
      expect(role.openSockets()).toBeLessThanOrEqual(idleSockets[name]);
    });

  async function expectQuickClose(messages) {
    const sockets = Object.fromEntries(Object.entries(messages).map(([what, bytes]) => [what, stranger(door, bytes)]));
    await visit(door);
    await (isObfs4 ? expectDeliberateDelay(sockets) : closeAtOnce(sockets));
  }

  async function expectDeliberateDelay(sockets) {
    await skip(door.roles, OBFS4_DELAY_MS.least / 3);
    expect(stillOpen(sockets)).toEqual(Object.keys(sockets));
    await closeWithin(deadlineMs, sockets);
    expect(Object.values(sockets).filter(({ bytesRead }) => bytesRead > 0)).toEqual([]);
  }

  test('takes a handshake a byte at a time', async () => {
    const tap = new Tap(door.address, 'drip');
    await visit(door, tap.dial, 50);
    expect(tap.flights.length).toBe(recordings[name].length);
  });

  test("closes at once on garbage, and on another role's protocol", async () => {
    const messages = { ...GARBAGE };
    for (const [other, [[opening]]] of Object.entries(recordings)) {
      const isForeign = !DOORS[other].speaks.some((language) => speaks.includes(language));
      // obfs4 is noise, which is there already. SOCKS and RPC both start with a 5, so only the deadline parts them.
      const isAlike = other.includes('obfs4') || (other.includes('socks') && speaks.includes('rpc'));
      // Repeated, since a few bytes may be the start of anything.
      if (isForeign && !isAlike) messages[other] = Buffer.concat(Array(20).fill(opening));
    }
    await expectQuickClose(messages);
  });

  test('sets nothing aside for the largest length that a field can claim', async () => {
    const before = await role.liveBytes();
    const sockets = {};
    for (const language of [...speaks, ...inside]) {
      for (const [field, bytes] of Object.entries(claimsIn(language, webSocketPath))) {
        for (let copy = 0; copy < (bytes.length < 1000 ? 20 : 1); copy++) {
          sockets[`${language} ${field} ${copy}`] = stranger(door, bytes, { insideTls: inside.includes(language) });
        }
      }
    }
    await visit(door);
    expect((await role.liveBytes()) - before).toBeLessThan(8 * MIB);
    await closeWithin(deadlineMs, sockets);
  });

  test('lets go of a client that resets, hangs up or falls silent at any step', async () => {
    const points = pointsIn(isObfs4 ? [[Buffer.alloc(SHORTEST_OBFS4_HANDSHAKE)]] : recordings[name]);
    const spoiled = { reset: {}, end: {}, silence: {} };
    const early = {};
    for (const kind of Object.keys(spoiled)) {
      const sockets = await Promise.all(points.map((point) => spoilHandshake(door, point, kind)));
      expect(sockets[0]).toBeDefined();
      for (const [index, { connection, offset }] of points.entries()) {
        const label = `${kind} on connection ${connection} after ${offset} bytes`;
        if (sockets[index]) spoiled[kind][label] = sockets[index];
        if (sockets[index] && offset < recordings[name][connection][0].length) early[label] = sockets[index];
      }
    }
    await visit(door);
    await closeAtOnce(spoiled.end);
    await closeWithin(deadlineMs, early);
    await closeWithin(patienceMs ?? 0, spoiled.silence);
    await expectAllReleased();
  });

  test('bears a thousand half-open handshakes in little memory and few log lines', async () => {
    const [[opening]] = recordings[name];
    const [before, from] = [await role.liveBytes(), role.records.length];
    const sockets = Array.from({ length: 1000 }, () => stranger(door, opening.subarray(0, opening.length >> 1)));
    await Promise.all(sockets.map((socket) => once(socket, 'connect').catch(() => {})));
    // The admin port is full by now.
    await visitSoon();
    expect((await role.liveBytes()) - before).toBeLessThan(1000 * 100 * 1024);
    await closeWithin(deadlineMs, sockets);
    await expectAllReleased();
    await skip(door.roles, 10_000);
    await role.logged(/more records of the kind TIMEOUT were not logged/, from);
    expect(role.records.length - from).toBeLessThan(200);
    expect((await role.liveBytes()) - before).toBeLessThan(4 * MIB);
    await visit(door);
  });

  test('serves a second client while a greedy one holds all that it can', async () => {
    role = door.roles[0] = await role.successor([], ['--max-connections', String(PLACES)]);
    await visitSoon();
    const hoard = await takeAll(door, DOORS[name], '127.0.0.2');
    // A stream takes up to two places, and the last visit may still hold some.
    expect(hoard.length).toBeGreaterThan(PLACES / 4);
    await visitFrom(door, DOORS[name], '127.0.0.3');
    expect(hoard.some(({ destroyed }) => !destroyed)).toBe(true);
  });

  test('with no descriptors left it says so, makes room for a healthy client, and recovers', async () => {
    role = door.roles[0] = await role.successor(['prlimit', `--nofile=${DESCRIPTORS}`]);
    await visitSoon();
    const sockets = Array.from({ length: DESCRIPTORS }, () => stranger(door, Buffer.alloc(0)));
    await Promise.any(['OUT_OF_DESCRIPTORS', 'HANDSHAKE_DISPLACED'].map((code) => role.logged({ code })));
    await visitSoon();
    expect(stillOpen(sockets)).not.toEqual([]);
    await closeWithin(deadlineMs, sockets);
    await visit(door);
  });

  test('serves on when the reader of its log has gone', async () => {
    role.child.stderr.destroy();
    await skip(door.roles, 10_000);
    await expectQuickClose(GARBAGE);
    await visit(door);
  });
});
