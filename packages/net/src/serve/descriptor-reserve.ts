import { closeSync, openSync, readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { codeOf, WayleaveError } from '@wayleave/core';
import type { Connection } from '../connection.ts';
import { descriptorOfPlain } from '../fast/index.ts';

/**
 * Kept back from clients. With none left, Node drops new connections without a word, cannot read a key or a
 * certificate, and remembers for good that an import failed.
 */
const RESERVE = 32;

let limit: number | undefined;
/** Streams admitted in this turn of the event loop, whose dials may not have begun. */
let promised = 0;

/**
 * A new descriptor is the lowest one free, so its number tells how many are in use. A stream inside a connection has
 * none of its own, but is about to dial.
 */
export function needsReservedDescriptor(connection: Connection): boolean {
  const firstReserved = (limit ??= readLimit()) - RESERVE;
  if (limit === Infinity) return false;
  if (connection instanceof Socket)
    return (descriptorOfPlain(connection) ?? lowestFreeDescriptor() - 1) >= firstReserved;
  if (promised === 0) setImmediate(() => (promised = 0));
  return lowestFreeDescriptor() + promised++ >= firstReserved;
}

function lowestFreeDescriptor(): number {
  try {
    const descriptor = openSync('/dev/null', 'r');
    closeSync(descriptor);
    return descriptor;
  } catch (error) {
    return codeOf(error) === 'EMFILE' ? Infinity : 0;
  }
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
