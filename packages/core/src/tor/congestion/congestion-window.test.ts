import { ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CongestionWindow } from './congestion-window.ts';
import { congestionParameters } from './parameters.ts';

const CELL_BYTES = 498;
const layer = { digest: () => Buffer.alloc(20) };

/** Senders that share a bottleneck, millisecond by millisecond. `path` may be changed between runs. */
function simulation(path, { params = {}, senders = 1 } = {}) {
  const clock = new ManualClock(0);
  const parameters = congestionParameters(new Map(Object.entries(params)));
  const flows = Array.from({ length: senders }, () => ({
    sender: new CongestionWindow(parameters, clock),
    receiver: new CongestionWindow(parameters, clock),
  }));
  const returning = [];
  let queue = [];
  let credit = 0;

  function run(seconds) {
    const delivered = new Map(flows.map((flow) => [flow, 0]));
    let longestQueue = 0;
    for (let step = 0; step < seconds * 1000; step++, clock.advance(1)) {
      // A process that works in batches looks at its input only now and then.
      const isPaused = clock.now() % 1000 < (path.pauseMs ?? 0);
      if (!isPaused && clock.now() % (path.batchMs ?? 1) === 0) {
        while (returning[0]?.dueAt <= clock.now()) returning.shift().arrive();
      }
      for (const flow of flows) {
        for (let left = path.offeredCellsPerMs ?? Infinity; left > 0 && flow.sender.room > 0; left--) {
          flow.sender.sent(layer);
          queue.push(flow);
        }
      }
      credit = (credit % 1) + (path.megabytesPerSecond * 1000) / CELL_BYTES;
      for (const flow of queue.slice(0, Math.floor(credit))) {
        delivered.set(flow, delivered.get(flow) + 1);
        const sendme = flow.receiver.received(layer);
        if (sendme) returning.push({ dueAt: clock.now() + path.rttMs, arrive: () => flow.sender.acknowledge(sendme) });
      }
      queue = queue.slice(Math.floor(credit));
      longestQueue = Math.max(longestQueue, queue.length);
    }
    const rates = [...delivered.values()].map((cells) => (cells * CELL_BYTES) / seconds / 1e6);
    return { rate: rates[0], rates, longestQueue };
  }
  return { run, window: flows[0].sender };
}

test.each([1, 8])('three legs of 50 ms carry over 10 MB/s from the start, with batches of %i ms', (batchMs) => {
  const { run } = simulation({ rttMs: 150, megabytesPerSecond: 100, batchMs });
  expect(run(10).rate).toBeGreaterThan(10);
  expect(run(2).rate).toBeGreaterThan(16);
});

test('a relay that pauses for 80 ms in every second does not bring the window down', () => {
  expect(simulation({ rttMs: 150, megabytesPerSecond: 100, pauseMs: 80 }).run(10).rate).toBeGreaterThan(10);
});

test.each([
  [0.5, 300, 450],
  [5, 150, 500],
  [200, 1, 2500],
])('a bottleneck of %d MB/s at %i ms is kept busy, with a queue under %i cells', (megabytesPerSecond, rttMs, most) => {
  const { run } = simulation({ rttMs, megabytesPerSecond });
  const seconds = rttMs > 1 ? 10 : 0.3;
  expect(run(seconds).longestQueue).toBeLessThan(Math.min(2 * most, 2500));
  const { rate, longestQueue } = run(seconds);
  expect(rate).toBeGreaterThan(0.97 * megabytesPerSecond);
  expect(longestQueue).toBeLessThan(most);
});

test('the window follows a bottleneck that narrows and widens again', () => {
  const path = { rttMs: 100, megabytesPerSecond: 5 };
  const { run } = simulation(path);
  run(5);
  path.megabytesPerSecond = 1;
  run(5);
  expect(run(2).longestQueue).toBeLessThan(350);
  path.megabytesPerSecond = 5;
  run(0.7);
  expect(run(1).rate).toBeGreaterThan(4.8);
});

test('two circuits share a bottleneck', () => {
  const { run } = simulation({ rttMs: 100, megabytesPerSecond: 4 }, { senders: 2 });
  run(10);
  expect(Math.min(...run(5).rates)).toBeGreaterThan(1.6);
});

test('a window that is not used up does not grow', () => {
  const { run, window } = simulation({ rttMs: 50, megabytesPerSecond: 100, offeredCellsPerMs: 1 });
  run(10);
  expect(window.room).toBeLessThan(300);
});

test('the consensus sets the window, within the range of each parameter', () => {
  const roomWith = (params) => simulation({}, { params }).window.room;
  expect([{}, { cc_cwnd_init: 1000 }, { cc_cwnd_init: 1e9 }, { cc_cwnd_init: -1 }].map(roomWith)).toEqual([
    124, 1000, 10_000, 124,
  ]);
  const { run } = simulation({ rttMs: 100, megabytesPerSecond: 100 }, { params: { cc_cwnd_max: 1000 } });
  run(2);
  expect(run(2).rate).toBeCloseTo(4.9, 0);
});
