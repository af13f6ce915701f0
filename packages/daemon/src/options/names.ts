import type { Schema } from './option.ts';

export const flagName = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const variableName = (key: string): string => `WAYLEAVE_${flagName(key).replaceAll('-', '_').toUpperCase()}`;

const folded = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The schema's key for a name as someone wrote it. */
export function keyFor(schema: Schema, name: string): string | undefined {
  return Object.keys(schema).find((key) => {
    return [key, ...(schema[key]?.spec.aliases ?? [])].some((known) => folded(known) === folded(name));
  });
}

/** The name that was most likely meant, if one is near enough to be a slip. */
export function closest(word: string, names: Iterable<string>): string | undefined {
  const ranked = [...names].map((name) => ({ name, distance: editDistance(folded(word), folded(name)) }));
  const [best] = ranked.sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, word.length / 3) ? best.name : undefined;
}

/** What other programs call our options. */
const ELSEWHERE = new Map([
  ...['port', 'p', 'l', 'bind', 'host'].map((name) => [name, 'listen'] as const),
  ...['verbose', 'v', 'debug', 'quiet', 'q'].map((name) => [name, 'logLevel'] as const),
  ['c', 'config'],
  ['cert', 'tlsCert'],
  ['key', 'tlsKey'],
  ['token', 'apiKey'],
  ['proxy', 'via'],
  ['target', 'to'],
]);

/** The flag that someone who wrote an unknown one most likely wants. */
export function likelyOption(schema: Schema, name: string): string | undefined {
  const ours = ELSEWHERE.get(folded(name));
  if (ours !== undefined && ours in schema) return flagName(ours);
  const flags = Object.keys(schema).map(flagName);
  // Any letter is a slip away from any short name.
  if (name.length < 3) return undefined;
  return flags.find((flag) => flag.startsWith(name)) ?? closest(name, flags);
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let line = 1; line <= a.length; line++) {
    const row = [line];
    for (let column = 1; column <= b.length; column++) {
      const swap = (above[column - 1] ?? 0) + (a[line - 1] === b[column - 1] ? 0 : 1);
      row.push(Math.min(swap, (above[column] ?? 0) + 1, (row[column - 1] ?? 0) + 1));
    }
    above = row;
  }
  return above[b.length] ?? 0;
}
