import type { RandomBytes } from '../../clock.ts';
import { FaultStatus, RpcFault } from './calls.ts';

export const HANDLE_BYTES = 20;
const MAX_HANDLES = 1024;

/** What the server remembers for one client of one interface, by the handles that it gave out (C706 appendix N). */
export class ContextHandles {
  readonly #random: RandomBytes;
  readonly #entries = new Map<string, { value: unknown; rundown: (() => void) | undefined }>();
  #isRunDown = false;

  constructor(random: RandomBytes) {
    this.#random = random;
  }

  /** Gives the 20 bytes to put in a response. `rundown` is called if the client goes away without closing it. */
  open(value: unknown, rundown?: () => void): Buffer {
    if (this.#isRunDown || this.#entries.size >= MAX_HANDLES) {
      rundown?.();
      throw new RpcFault(FaultStatus.outOfMemory);
    }
    const handle = Buffer.concat([Buffer.alloc(4), this.#random(HANDLE_BYTES - 4)]);
    this.#entries.set(keyOf(handle), { value, rundown });
    return handle;
  }

  /** The value behind the handle that `bytes` start with. An unknown handle is a fault. */
  get(bytes: Buffer): unknown {
    const entry = this.#entries.get(keyOf(bytes));
    if (!entry) throw new RpcFault(FaultStatus.contextMismatch);
    return entry.value;
  }

  /** Forgets a handle, and gives the null handle to put in the response. */
  close(bytes: Buffer): Buffer {
    if (!this.#entries.delete(keyOf(bytes))) throw new RpcFault(FaultStatus.contextMismatch);
    return Buffer.alloc(HANDLE_BYTES);
  }

  /** The client has gone. One rundown that throws does not keep the others from running. */
  runDown(onError: (error: unknown) => void): void {
    this.#isRunDown = true;
    for (const { rundown } of this.#entries.values()) {
      try {
        rundown?.();
      } catch (error) {
        onError(error);
      }
    }
    this.#entries.clear();
  }
}

const keyOf = (bytes: Buffer): string => bytes.toString('hex', 0, HANDLE_BYTES);
