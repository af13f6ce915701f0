import { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CellQueue } from './cell-queue.ts';
import { LinkWriter } from './link-writer.ts';
import { MemoryBudget } from './memory-budget.ts';

const cells = (count) => Buffer.alloc(count * 509);

function queues(limit, count) {
  const clock = new ManualClock();
  const budget = new MemoryBudget(limit, clock);
  const shed = [];
  const all = Array.from(
    { length: count },
    (_, id) => new CellQueue(id, { clock, budget }, () => shed.push(id) && all[id].clear()),
  );
  return { clock, budget, shed, all };
}

test('circuits take turns on a link, however much each has queued, and go out in one write', async () => {
  const writes = [];
  const socket = new Writable({ write: (chunk, _encoding, done) => writes.push(Buffer.from(chunk)) && done() });
  const { all, budget } = queues(Infinity, 3);
  const writer = new LinkWriter(socket, 4, { budget });
  for (const [id, count] of [400, 64, 1].entries()) {
    all[id].push(3, cells(count));
    writer.schedule(all[id]);
  }
  await setImmediate();
  expect(writes).toHaveLength(1);
  const order = Array.from({ length: 465 }, (_, index) => writes[0].readUInt32BE(index * 514)).join('');
  expect(order).toMatch(/^0{32}1{32}20{32}1{32}0{336}$/);
  expect(budget.bytes).toBe(0);
});

test('at the memory limit the stalest queues go, not the largest or the newest, until a tenth is free', () => {
  const { all, clock, budget, shed } = queues(350_000, 4);
  for (const [id, count] of [
    [0, 64],
    [1, 64],
    [2, 64],
    [3, 64],
    [0, 320],
  ]) {
    all[id].push(3, cells(count));
    clock.advance(1000);
  }
  // Its oldest cells have moved on, so it is no longer the stalest.
  all[0].take(64);
  all[3].push(3, cells(128));
  expect(shed).toEqual([]);
  all[3].push(3, cells(64));
  expect(shed).toEqual([1, 2]);
  expect(budget.bytes).toBeLessThanOrEqual(315_000);
});

test('a write that the peer does not take is charged what it holds, and in the end costs the link', async () => {
  const { all, budget, clock, shed } = queues(500_000, 3);
  const stall = async (id, count) => {
    const socket = new Writable({ write() {} }).on('error', () => {});
    all[id].push(3, cells(count));
    new LinkWriter(socket, 4, { budget }).schedule(all[id]);
    await setImmediate();
    return socket;
  };
  await stall(0, 1);
  expect(budget.bytes).toBe(2 * 514);
  const socket = await stall(1, 64);
  expect(budget.bytes).toBe(2 * 514 + 288 * 1024 + 64 * 514);
  all[2].push(3, cells(400));
  expect([shed, socket.destroyed]).toEqual([[2], false]);
  clock.advance(11_000);
  all[2].push(3, cells(400));
  expect([shed, socket.errored.code]).toEqual([[2], 'TOR_LINK_STALLED']);
});
