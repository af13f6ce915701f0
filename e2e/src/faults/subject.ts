import { readdirSync, readlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { eventually, freePort, tempDir, untilFileEnds } from '@wayleave/testkit';
import { privateHome, Role } from '../role.ts';
import type { Order } from './steering.ts';

/** Long, so that a loaded machine never reaches it. Tests skip ahead to it. */
export const HANDSHAKE_TIMEOUT_MS = 60_000;
const HEAP_CAP_MIB = 96;
const STEERING = fileURLToPath(new URL('../../dist/faults/steering.js', import.meta.url));

/** A role under a heap cap, whose clock a test can move, and which can start again as the same role. */
export class Subject extends Role {
  readonly args: readonly string[];
  /** The variables under which `status` finds it. */
  readonly home: Record<string, string>;

  /** `wrapper` is a program that runs `node`, such as `prlimit`. A successor does not inherit `ownFlags`. */
  constructor(args: readonly string[], wrapper: readonly string[] = [], ownFlags: readonly string[] = []) {
    const node = [process.execPath, `--max-old-space-size=${HEAP_CAP_MIB}`, '--expose-gc', STEERING];
    const home = privateHome();
    super([...args, ...ownFlags], { env: home, launcher: [...wrapper, ...node] as [string, ...string[]] });
    this.args = args;
    this.home = home;
  }

  /** With the same ports and keys. It lasts until the file's tests end. */
  async successor(wrapper?: readonly string[], ownFlags?: readonly string[]): Promise<Subject> {
    await this.stop('SIGKILL');
    const next = untilFileEnds(() => new Subject(this.args, wrapper, ownFlags));
    await next.ready;
    return next;
  }

  /** Heap and buffers that survive a collection. */
  liveBytes(): Promise<number> {
    return this.obey({ weigh: true });
  }

  openSockets(): number {
    const folder = `/proc/${this.child.pid}/fd`;
    return readdirSync(folder).filter((name) => {
      try {
        return readlinkSync(`${folder}/${name}`).startsWith('socket:');
      } catch {
        return false;
      }
    }).length;
  }

  obey(order: Order): Promise<number> {
    return new Promise((resolve, reject) => {
      const onExit = (): void => reject(new Error(`${this.args[0]} has ended`));
      const onMessage = ({ obeyed }: { obeyed?: number }): void => {
        if (obeyed === undefined) return;
        this.child.off('message', onMessage).off('exit', onExit);
        resolve(obeyed);
      };
      this.child.on('message', onMessage).on('exit', onExit);
      this.child.send(order, (error) => error && onExit());
    });
  }
}

/** As `start`. Each port 0 becomes one that a successor can take again. */
export async function launch(args: readonly string[]): Promise<Subject> {
  const pinned: string[] = [];
  for (const word of args) pinned.push(word.endsWith('127.0.0.1:0') ? word.slice(0, -1) + (await freePort()) : word);
  const shared = ['--state', tempDir(), '--handshake-timeout', `${HANDSHAKE_TIMEOUT_MS}ms`, '--log-level', 'debug'];
  const subject = new Subject([...pinned, ...shared, '--admin', String(await freePort())]);
  await subject.ready;
  return subject;
}

/** Moves the clocks together, in steps so short that a live peer answers each ping in time. */
export async function skip(
  subjects: readonly Subject[],
  totalMs: number,
  isDone = (): boolean => false,
): Promise<void> {
  const stepMs = totalMs > 200_000 ? 4000 : 2000;
  for (let left = totalMs; left > 0 && !isDone(); left -= stepMs) {
    await Promise.all(subjects.map((subject) => subject.obey({ skipMs: Math.min(stepMs, left) })));
  }
}

/** Passes if the check holds within `limitMs` of the roles' time. */
export async function within(limitMs: number, subjects: readonly Subject[], check: () => void): Promise<void> {
  await skip(subjects, limitMs, () => {
    try {
      check();
      return true;
    } catch {
      return false;
    }
  });
  // What the last step set off has yet to arrive.
  await eventually(check, 10_000);
}
