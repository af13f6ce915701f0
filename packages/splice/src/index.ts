import { fileURLToPath } from 'node:url';
import { getSystemErrorName } from 'node:util';

/** Hears how one direction fares. After `ended` or `failed` the flow has stopped. */
export interface FlowObserver {
  /** During a bulk transfer this may come up to 10 ms late. */
  moved(bytes: number): void;
  /** The source has ended, all its bytes are sent, and the other socket is shut down for writing. */
  ended(): void;
  /** `code` is the system's, such as `ECONNRESET`. A failed write also stops the flow out of that socket. */
  failed(code: string, during: 'read' | 'write'): void;
}

export interface Splice {
  /**
   * Moves whatever arrives on one non-blocking stream socket to another. Nothing else may read `from` or write `to`
   * meanwhile, and the flow must have stopped before either is closed.
   */
  carry(from: number, to: number, observer: FlowObserver): void;
  /** Stops the flow out of this socket, and drops what it had read and not yet sent. */
  stop(from: number): void;
  /** While this is on, closing a TCP socket resets it, even when the process is killed. */
  resetOnClose(fd: number, on: boolean): void;
  /** Starts a TCP connection with no-delay and keep-alive, or throws. The caller has to close the descriptor. */
  connect(ip: string, port: number, keepAliveSeconds: number): number;
  /** Throws if connecting has failed. Until it has an answer, the socket is not writable. */
  isConnected(fd: number): boolean;
  /** Calls back once, when the socket has room or an error. It gets a `failure` only if the wait itself failed. */
  whenWritable(fd: number, callback: (failure?: Error) => void): void;
  /** Gives up any such wait, which has to be over before the socket is closed. */
  stopWaiting(fd: number): void;
  /** Sends the end of the stream. */
  shutDown(fd: number): void;
}

interface Addon {
  open(onReports: (count: number) => void): Int32Array | undefined;
  carry(from: number, to: number): number;
  stop(from: number): number;
  resetOnClose(fd: number, on: number): void;
  connect(port: number, keepAliveSeconds: number, ip: string): number;
  connectionState(fd: number): number;
  awaitWritable(fd: number, on: number): number;
  shutDown(fd: number): void;
}

// Keep in step with native/flows.h.
const Outcome = { moved: 0, ended: 1, readFailed: 2, writeFailed: 3, writable: 4 } as const;
const NUMBERS_PER_REPORT = 3;

let loaded: { splice: Splice | undefined } | undefined;

/** The addon, or `undefined` where it was not built or does not load. */
export function loadSplice(): Splice | undefined {
  return (loaded ??= { splice: open() }).splice;
}

function loadAddon(): Addon | undefined {
  const module = { exports: {} };
  try {
    // Not `require`, whose cache would give two copies of this package the same instance.
    process.dlopen(module, fileURLToPath(new URL('../dist/splice.node', import.meta.url)));
    // One that was built from older source lacks the newest function.
    return 'shutDown' in module.exports ? (module.exports as Addon) : undefined;
  } catch {
    return undefined;
  }
}

function systemError(errno: number): Error {
  const code = getSystemErrorName(-errno);
  return Object.assign(new Error(code), { code });
}

function unlessNegative(result: number): number {
  if (result < 0) throw systemError(-result);
  return result;
}

function open(): Splice | undefined {
  const addon = loadAddon();
  // By descriptor. The discarded tables of a Map would keep ended flows alive through young collections.
  const observers: (FlowObserver | undefined)[] = [];
  const waiters: ((() => void) | undefined)[] = [];

  function wake(fd: number): void {
    const waiter = waiters[fd];
    waiters[fd] = undefined;
    waiter?.();
  }

  function tell(from: number, outcome: number, value: number): void {
    if (outcome === Outcome.writable) return wake(from);
    const observer = observers[from];
    if (!observer) return;
    if (outcome === Outcome.moved) return observer.moved(value);
    observers[from] = undefined;
    if (outcome === Outcome.ended) observer.ended();
    else observer.failed(getSystemErrorName(-value), outcome === Outcome.readFailed ? 'read' : 'write');
  }

  const reports: Int32Array | undefined = addon?.open((count) => {
    for (let at = 0; reports && at < count * NUMBERS_PER_REPORT; at += NUMBERS_PER_REPORT) {
      try {
        tell(reports[at] ?? -1, reports[at + 1] ?? 0, reports[at + 2] ?? 0);
      } catch (error) {
        // One observer's bug must not cost the others their reports.
        process.nextTick(() => {
          throw error;
        });
      }
    }
  });
  if (!addon || !reports) return undefined;

  return {
    carry(from, to, observer) {
      const errno = addon.carry(from, to);
      if (errno === 0) observers[from] = observer;
      else observer.failed(getSystemErrorName(-errno), 'read');
    },
    stop(from) {
      const observer = observers[from];
      if (!observer) return;
      observers[from] = undefined;
      const unreported = addon.stop(from);
      if (unreported > 0) observer.moved(unreported);
    },
    resetOnClose: (fd, on) => addon.resetOnClose(fd, Number(on)),
    connect: (ip, port, keepAliveSeconds) => unlessNegative(addon.connect(port, keepAliveSeconds, ip)),
    isConnected: (fd) => unlessNegative(addon.connectionState(fd)) === 1,
    whenWritable(fd, callback) {
      const errno = addon.awaitWritable(fd, 1);
      if (errno === 0) waiters[fd] = callback;
      else callback(systemError(errno));
    },
    stopWaiting(fd) {
      if (!waiters[fd]) return;
      waiters[fd] = undefined;
      addon.awaitWritable(fd, 0);
    },
    shutDown: (fd) => addon.shutDown(fd),
  };
}
