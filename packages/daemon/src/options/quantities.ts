import { UsageError } from '@wayleave/core';

const spelt = (factor: number, names: string): Record<string, number> =>
  Object.fromEntries(names.split(' ').map((name) => [name, factor]));

const MILLISECONDS: Record<string, number> = {
  '': 1000,
  ...spelt(1, 'ms msec'),
  ...spelt(1000, 's sec secs second seconds'),
  ...spelt(60_000, 'm min mins minute minutes'),
  ...spelt(3_600_000, 'h hr hour hours'),
  ...spelt(86_400_000, 'd day days'),
};
const BYTES: Record<string, number> = {
  '': 1,
  b: 1,
  kb: 1e3,
  mb: 1e6,
  gb: 1e9,
  k: 2 ** 10,
  m: 2 ** 20,
  g: 2 ** 30,
  kib: 2 ** 10,
  mib: 2 ** 20,
  gib: 2 ** 30,
};
const BOOLEANS: Record<string, boolean> = {
  true: true,
  yes: true,
  on: true,
  1: true,
  false: false,
  no: false,
  off: false,
  0: false,
};

export function badValue(text: string, wanted: string, hint?: string): UsageError {
  return new UsageError('BAD_VALUE', `"${text}" is not ${wanted}`, { hint });
}

const lookUp = <T>(table: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

function scaled(text: string, units: Record<string, number>): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  return Math.round(Number(amount) * (lookUp(units, unit) ?? NaN));
}

/** In milliseconds. A bare number is seconds, and parts add up, as in `1m30s`. */
export function parseDuration(text: string): number {
  const parts = text.trim().split(/(?<=[a-z])\s*(?=\d)/i);
  const isAmbiguous = parts.length > 1 && /\d$/.test(text.trim());
  const ms = isAmbiguous ? NaN : parts.reduce((sum, part) => sum + scaled(part, MILLISECONDS), 0);
  if (!Number.isSafeInteger(ms)) throw badValue(text, 'a duration', 'write it like 500ms, 30s, 5m, 2h or 7d');
  return ms;
}

/** In bytes. kB, MB and GB are powers of 1000; K, M, G, KiB, MiB and GiB are powers of 1024. */
export function parseSize(text: string): number {
  const bytes = scaled(text, BYTES);
  if (!Number.isSafeInteger(bytes)) throw badValue(text, 'a size', 'write it like 4096, 64KiB or 1GB');
  return bytes;
}

export function parseInteger(text: string, min: number, max: number): number {
  const value = /^-?\d+$/.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw badValue(
    text,
    max === Number.MAX_SAFE_INTEGER ? `a whole number from ${min} up` : `a whole number from ${min} to ${max}`,
  );
}

export function parseBoolean(text: string): boolean {
  const value = lookUp(BOOLEANS, text.toLowerCase());
  if (value === undefined) throw badValue(text, 'true or false');
  return value;
}
