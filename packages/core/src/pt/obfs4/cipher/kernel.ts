// One WebAssembly memory serves every connection. What is in it lasts only until its next use.
import { assemble } from '../../../wasm/assembler.ts';
import { authenticate, tagsEqual } from './poly1305.ts';
import { applyStream, keyStream } from './salsa20.ts';
import { nextBlock } from './siphash.ts';

/** Addresses. `salsa` and `chain` are adjacent, so that one copy brings in a connection's state. */
export const At = { salsa: 0, chain: 64, tag: 128, stream: 256, work: 2048 } as const;

/** Room for a socket's largest read, 256 KiB, with its framing. */
export const WORK_END = 272 * 1024;

export const kernel = assemble({ keyStream, applyStream, authenticate, tagsEqual, nextBlock }, WORK_END);
