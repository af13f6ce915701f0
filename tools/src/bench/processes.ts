import type { ChildProcess } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export function pidOf({ child }: { child: ChildProcess }): number {
  if (child.pid === undefined) throw new Error(`${child.spawnfile} did not start`);
  return child.pid;
}

/** User plus system time of every thread of a process and of its children, as the scheduler counts it. */
export function cpuSeconds(pid: number): number {
  const threads = readdirSync(`/proc/${pid}/task`).map((thread) => {
    const read = (name: string): string => readFileSync(`/proc/${pid}/task/${thread}/${name}`, 'utf8');
    const children = read('children').split(' ').filter(Boolean).map(Number);
    return Number.parseInt(read('schedstat')) / 1e9 + sum(children.map(cpuSeconds));
  });
  return sum(threads);
}

export function residentKilobytes(pid: number): number {
  return (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1000;
}

/** A relay goes on working for a moment after its load stops, and that must not be charged to the next contender. */
export async function untilQuiet(pids: readonly number[]): Promise<void> {
  const [stepMs, quietShare, maxSteps] = [40, 0.1, 75];
  for (let step = 0; step < maxSteps; step++) {
    const before = sum(pids.map(cpuSeconds));
    await sleep(stepMs);
    if (sum(pids.map(cpuSeconds)) - before < (stepMs / 1000) * quietShare) return;
  }
}
