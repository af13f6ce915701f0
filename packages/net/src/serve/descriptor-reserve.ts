import { readFileSync } from 'node:fs';
import { WayleaveError } from '@wayleave/core';
import type { Connection } from '../connection.ts';
import { descriptorOf } from '../fast/socket-internals.ts';
import { isPlainSocket } from '../socket.ts';

/**
 * Kept back from clients. With none left, Node drops new connections without a word, cannot read a key or a
 * certificate, and remembers for good that an import failed.
 */
const RESERVE = 32;

let limit: number | undefined;

/** A new descriptor is the lowest one free, so its number tells how many are in use. */
export function takesReservedDescriptor(connection: Connection): boolean {
  return isPlainSocket(connection) && descriptorOf(connection) >= (limit ??= readLimit()) - RESERVE;
}

export function outOfDescriptors(): WayleaveError {
  return new WayleaveError('OUT_OF_DESCRIPTORS', `refused: nearly all ${limit} file descriptors are in use`, {
    fault: 'local',
    hint: 'raise the limit with "ulimit -n", or LimitNOFILE in a unit',
  });
}

/** Only Linux tells. */
function readLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}
