import { formatAddress, type Address } from '@wayleave/core';
import { hopLabel, hopScheme } from '@wayleave/net';
import type { Schema } from './option.ts';

/** What the options tell a role to dial, as it may be shown. */
export function targetsOf(schema: Schema, values: Readonly<Record<string, unknown>>): string[] {
  const keys = Object.keys(schema).filter((key) => schema[key]?.spec.target);
  return [
    ...new Set(keys.flatMap((key) => [values[key] ?? []].flat().map((value) => label(value as string | Address)))),
  ];
}

function label(value: string | Address): string {
  if (typeof value !== 'string') return formatAddress(value);
  const scheme = hopScheme(value);
  return scheme === undefined || scheme === 'unix' ? value.slice(value.lastIndexOf('@') + 1) : hopLabel(value);
}
