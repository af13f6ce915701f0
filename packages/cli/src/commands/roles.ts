// The commands that a topology may name. They stand apart from the rest, since `up` is one of those.
import { UsageError } from '@wayleave/core';
import { closest, type Command } from '@wayleave/daemon';
import { PROTOCOLS } from '../protocols/index.ts';

const GENERAL_NAMES = ['probe', 'up', 'status', 'unit', 'completion'] as const;
export type GeneralName = (typeof GENERAL_NAMES)[number];

const OF_PROTOCOLS = new Map(PROTOCOLS.flatMap(({ commands }) => Object.entries(commands)));

export const COMMAND_NAMES: readonly string[] = ['connect', ...GENERAL_NAMES, ...OF_PROTOCOLS.keys()];

export const isGeneral = (name: string): boolean => GENERAL_NAMES.some((each) => each === name);

/** `connect`, or a command of one of the protocols. */
export async function loadRoleCommand(name: string): Promise<Command> {
  if (name === 'connect') return (await import('./connect.ts')).connectCommand;
  const load = OF_PROTOCOLS.get(name);
  if (load) return load();
  throw new UsageError('UNKNOWN_COMMAND', `there is no command "${name}"`, { hint: hintFor(name) });
}

function hintFor(name: string): string {
  if (name.startsWith('-')) return 'the command comes before its options; see "wayleave --help"';
  const related = COMMAND_NAMES.filter((each) => each.split('-').includes(name.toLowerCase()));
  const meant = related.length > 0 ? related : [closest(name, COMMAND_NAMES) ?? []].flat();
  return meant.length > 0 ? `did you mean ${meant.map((each) => `"${each}"`).join(' or ')}?` : 'see "wayleave --help"';
}
