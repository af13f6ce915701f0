import type { KeyObject } from 'node:crypto';
import { curveKeyPair, type CurveKeyPair } from '@wayleave/core/tor';
import { formatKeyFile, loadCurve, loadRsa, loadTime, newRsaKey, parseKeyFile } from './key-file.ts';
import { storeCurve, storeRsa } from './key-file.ts';

interface OnionKey {
  createdAt: number;
  ntor: CurveKeyPair;
  tap: KeyObject;
}

/** The newest first. Each was advertised until the one before it in the list was made. */
export type OnionKeys = readonly [OnionKey, ...OnionKey[]];

export async function newOnionKey(now: number): Promise<OnionKey> {
  return { createdAt: now, ntor: curveKeyPair('X25519'), tap: await newRsaKey(1024) };
}

/** Without those that were replaced before that time. */
export function keysInUseSince(keys: OnionKeys, time: number): OnionKeys {
  const [current, ...older] = keys;
  return [current, ...older.filter((_, index) => (keys[index]?.createdAt ?? 0) >= time)];
}

export function formatOnionFile(keys: OnionKeys): string {
  const stored = keys.map(({ createdAt, ntor, tap }) => {
    return { created: new Date(createdAt), ntor: storeCurve(ntor), tap: storeRsa(tap) };
  });
  return formatKeyFile({ keys: stored });
}

type StoredKey = Record<'created' | 'ntor' | 'tap', string>;

function load({ created, ntor, tap }: StoredKey): OnionKey {
  return { createdAt: loadTime(created), ntor: loadCurve('X25519', ntor), tap: loadRsa(tap) };
}

export function parseOnionFile(path: string, contents: Buffer | string): OnionKeys {
  return parseKeyFile(path, contents, ({ keys: [current, ...older] }: { keys: [StoredKey, ...StoredKey[]] }) => {
    return [load(current), ...older.map(load)] as const;
  });
}
