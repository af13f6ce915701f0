// Runs a role, as `node steering.js BIN ARGS`, so that a test can move its clock and weigh its memory.
import { pathToFileURL } from 'node:url';
import { systemClock } from '@wayleave/net';

export interface Order {
  skipMs?: number;
  weigh?: boolean;
}

const real = { ...systemClock };
const pending = new Set<{ dueAt: number; fire(): void }>();
let skippedMs = 0;

systemClock.now = () => real.now() + skippedMs;
systemClock.after = (delayMs, callback) => {
  const cancel = (): void => {
    pending.delete(entry);
    timer.cancel();
  };
  const entry = { dueAt: systemClock.now() + delayMs, fire: () => (cancel(), callback()) };
  const timer = real.after(delayMs, entry.fire);
  pending.add(entry);
  return { cancel };
};

function skip(ms: number): void {
  const moveTo = (time: number): void => void (skippedMs += Math.max(time - systemClock.now(), 0));
  const end = systemClock.now() + ms;
  for (const entry of [...pending].filter(({ dueAt }) => dueAt <= end).sort((a, b) => a.dueAt - b.dueAt)) {
    moveTo(entry.dueAt);
    if (pending.has(entry)) entry.fire();
  }
  moveTo(end);
}

function weigh(): number {
  // The first collection only queues buffers for release.
  for (let round = 0; round < 2; round++) gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

// What has arrived by now is read before time moves, and what timers send is written before the answer.
process.on('message', ({ skipMs = 0, weigh: wantsWeight }: Order) => {
  setImmediate(() => {
    skip(skipMs);
    setImmediate(() => process.send?.({ obeyed: wantsWeight ? weigh() : 0 }, undefined, {}, () => {}));
  });
});

// The bin itself would start the bundle, which has a clock of its own.
const [bin = '', ...args] = process.argv.slice(2);
const compiled = new URL('../dist/main.js', pathToFileURL(bin));
const { main } = (await import(compiled.href)) as { main: (args: string[]) => Promise<void> };
await main(args);
