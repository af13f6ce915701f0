// What the key files have in common: JSON with a version, and keys in base64.
import { createPrivateKey, generateKeyPair, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { WayleaveError } from '@wayleave/core';
import { curveKeyPair, type CurveKeyPair } from '@wayleave/core/tor';

export const DAY_MS = 86_400_000;

const VERSION = 1;

export async function newRsaKey(modulusLength: number): Promise<KeyObject> {
  return (await promisify(generateKeyPair)('rsa', { modulusLength })).privateKey;
}

export const storeRsa = (key: KeyObject): string => key.export({ type: 'pkcs1', format: 'der' }).toString('base64');
export const storeCurve = ({ secret }: CurveKeyPair): string => secret.toString('base64');

export function loadRsa(text: string): KeyObject {
  return createPrivateKey({ key: Buffer.from(text, 'base64'), type: 'pkcs1', format: 'der' });
}

export function loadCurve(curve: 'X25519' | 'Ed25519', text: string): CurveKeyPair {
  return curveKeyPair(curve, Buffer.from(text, 'base64'));
}

export function loadTime(text: string): number {
  return Date.parse(new Date(text).toISOString());
}

export function formatKeyFile(fields: object): string {
  return `${JSON.stringify({ version: VERSION, ...fields }, null, 2)}\n`;
}

/** `load` may trust the shape: whatever it throws makes the file damaged. No part of the file reaches the error. */
export function parseKeyFile<Stored, Keys>(
  path: string,
  contents: Buffer | string,
  load: (stored: Stored) => Keys,
): Keys {
  try {
    const stored = JSON.parse(contents.toString()) as Stored & { version?: unknown };
    if (stored.version === VERSION) return load(stored);
  } catch {
    // Reported below.
  }
  throw new WayleaveError('STATE_DAMAGED', `${path} is damaged, or from a later version`, {
    fault: 'local',
    hint: 'restore it from a backup, or remove it to get new keys and a new hop',
  });
}
