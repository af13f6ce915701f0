import { readdirSync, readlinkSync } from 'node:fs';
import type { LogRecord, SupervisedRole } from '@wayleave/cli';

/** For `NODE_OPTIONS`, so that `heapOf` works. */
export const WITH_HEAP_PROBE = `--import ${new URL('../../dist/soak/heap-probe.js', import.meta.url).href}`;

/** Live heap and buffers, after garbage collection. */
export function heapOf(role: SupervisedRole): Promise<number> {
  return new Promise((resolve) => {
    role.on('log', function onLog({ msg, bytes }: LogRecord) {
      if (msg !== 'heap') return;
      role.off('log', onLog);
      resolve(Number(bytes));
    });
    process.kill(pidOf(role), 'SIGUSR2');
  });
}

/** Open descriptors by kind, such as `socket` and `pipe`. */
export function descriptorsOf(role: SupervisedRole): Record<string, number> {
  const folder = `/proc/${pidOf(role)}/fd`;
  const counts: Record<string, number> = {};
  for (const fd of readdirSync(folder)) {
    const kind = /^\w+/.exec(readlinkSync(`${folder}/${fd}`))?.[0] ?? 'file';
    counts[kind] = (counts[kind] ?? 0) + 1;
  }
  return counts;
}

/** The size of each of the role's tables: its gauges. */
export async function tablesOf(role: SupervisedRole): Promise<Record<string, number>> {
  const response = await fetch(`${role.adminUrl}/metrics`);
  const gauges = (await response.text()).matchAll(/^# TYPE wayleave_(\w+) gauge\nwayleave_\1 (\d+)$/gm);
  return Object.fromEntries([...gauges].map(([, name = '', value]) => [name, Number(value)]));
}

function pidOf({ name, pid }: SupervisedRole): number {
  if (pid === undefined) throw new Error(`${name} is not running`);
  return pid;
}
