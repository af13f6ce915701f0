import { UsageError } from '@wayleave/core';

/** A value in which systemd expands nothing. */
export function literal(text: string): string {
  if (/\p{Cc}|\\$/u.test(text)) throw new UsageError('BAD_VALUE', `"${text}" cannot stand in a unit file`);
  return text.replaceAll('%', '%%');
}

/** One word of a command line (systemd.service(5)). Variables are expanded in all but the first. */
export function quoteWord(word: string, index: number): string {
  const escaped = literal(index === 0 ? word : word.replaceAll('$', '$$$$'));
  return /^[\w@%+=:,./-]+$/.test(escaped) ? escaped : `"${escaped.replace(/["\\]/g, '\\$&')}"`;
}
