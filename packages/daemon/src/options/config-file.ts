import { UsageError } from '@wayleave/core';
import { readTextFile } from '../text-file.ts';
import { flagName, keyFor, likelyOption } from './names.ts';
import type { Schema } from './option.ts';

export function configError(message: string, hint?: string): UsageError {
  return new UsageError('BAD_CONFIG', message, { hint });
}

export async function readToml(path: string): Promise<Record<string, unknown>> {
  const text = readTextFile(path);
  const { parse, TomlError } = await import('smol-toml');
  try {
    return parse(withPlainSpaces(text));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The parser's own message quotes the line, which may hold a secret.
    const reason = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
    const line = text.split('\n')[error.line - 1] ?? '';
    const key = /^\s*([\w.-]+)\s*[=:]/.exec(line)?.[1];
    throw configError(
      `${path}, line ${error.line}${key ? ` (${key})` : ''}: ${reason}`,
      likelyFix(line, error.message),
    );
  }
}

const STRING_OR_COMMENT = /"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*/;
const ODD_SPACE = /[\p{Zs}\u200b\ufeff]/u;

/** No-break and invisible spaces come along when lines are pasted from a web page. Strings stay as they are. */
function withPlainSpaces(text: string): string {
  const tokens = new RegExp(`(${STRING_OR_COMMENT.source})|${ODD_SPACE.source}`, 'gsu');
  return text.replace(tokens, (_token, kept?: string) => kept ?? ' ');
}

function likelyFix(line: string, problem: string): string | undefined {
  if (/^[^\n]*redefine/.test(problem)) return 'keep one of them';
  if (/[“”‘’]/.test(line)) return 'use straight quotes (")';
  if (/^\s*[\w.-]+\s*:/.test(line)) return 'write key = value';
  if (/=\s*"[^"]*\\/.test(line)) return "put a value with backslashes in single quotes (')";
  return /=\s*[^\s"'[{]/.test(line) ? 'put the value in quotes' : undefined;
}

/** Sorts a TOML table into the texts given for each key. `where` names the table in errors. */
export function textsOfTable(schema: Schema, table: Record<string, unknown>, where: string): Map<string, string[]> {
  const given = new Map<string, string[]>();
  for (const [name, value] of Object.entries(table)) {
    const key = keyFor(schema, name);
    if (key === undefined) {
      const meant = likelyOption(schema, name);
      throw configError(`${where}: there is no option "${name}"`, meant ? `did you mean "${meant}"?` : 'see --help');
    }
    if (given.has(key)) throw configError(`${where}: "${name}" is set twice`, 'keep one of its spellings');
    const items: unknown[] = Array.isArray(value) ? value : [value];
    if (items.some((item) => typeof item === 'object')) {
      throw configError(`${where}: "${name}" cannot be a table or a date`, `write ${flagName(key)} = "value"`);
    }
    const spec = schema[key]?.spec;
    if (items.length !== 1 && !spec?.list) throw configError(`${where}: "${name}" takes one value, not a list`);
    // TOML would make 1000 of both 1_000 and 1e3.
    if (spec?.secret && items.some((item) => typeof item !== 'string')) {
      throw configError(`${where}: "${name}" must be text`, 'put the value in quotes');
    }
    given.set(key, items.map(String));
  }
  return given;
}
