import { formatAddress, type Address } from '@wayleave/core';
import { hopLabel, hopScheme } from '@wayleave/net';
import type { Schema } from './option.ts';

/** In any role, the options of these names say what it dials. The nearest come first. */
const DIALLED = 'via route relay proxy outProxy bridge to target server forward tunnel allow exitAllow store'.split(
  ' ',
);

/** What the options tell a role to dial, as it may be shown. */
export function targetsOf(schema: Schema, values: Readonly<Record<string, unknown>>): string[] {
  const labels = DIALLED.flatMap((key) => {
    const given = schema[key]?.spec.valueName === undefined ? [] : [values[key] ?? []].flat();
    return given.flatMap((value) => label(value as string | Address, schema[key]?.spec.secret) ?? []);
  });
  return [...new Set(labels)];
}

function label(value: string | Address, isSecret = false): string | undefined {
  if (typeof value !== 'string') return formatAddress(value);
  if (/^(unix:|[\w.:[\]-]+:\d+$)/.test(value)) return value;
  if (hopScheme(value) !== undefined) return hopLabel(value);
  return isSecret ? undefined : value;
}
