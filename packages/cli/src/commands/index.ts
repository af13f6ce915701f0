import { UsageError } from '@wayleave/core';
import { closest, type Command } from '@wayleave/daemon';
import { PROTOCOLS } from '../protocols/index.ts';
import type { CommandTable } from '../protocols/protocol.ts';

const GENERAL: CommandTable = {
  connect: async () => (await import('./connect.ts')).connectCommand,
  probe: async () => (await import('./probe.ts')).probeCommand,
  up: async () => (await import('./up.ts')).upCommand,
  status: async () => (await import('./status.ts')).statusCommand,
  unit: async () => (await import('./unit.ts')).unitCommand(loadCommand),
  completion: async () => (await import('./completion.ts')).completionCommand(loadAllCommands),
};

const COMMANDS = new Map(
  [GENERAL, ...PROTOCOLS.map(({ commands }) => commands)].flatMap((table) => Object.entries(table)),
);

export async function loadCommand(name: string): Promise<Command> {
  const load = COMMANDS.get(name);
  if (load) return load();
  throw new UsageError('UNKNOWN_COMMAND', `there is no command "${name}"`, { hint: hintFor(name) });
}

function hintFor(name: string): string {
  if (name.startsWith('-')) return 'the command comes before its options; see "wayleave --help"';
  const names = [...COMMANDS.keys()];
  const related = names.filter((each) => each.split('-').includes(name.toLowerCase()));
  const meant = related.length > 0 ? related : [closest(name, names) ?? []].flat();
  return meant.length > 0 ? `did you mean ${meant.map((each) => `"${each}"`).join(' or ')}?` : 'see "wayleave --help"';
}

export function loadAllCommands(): Promise<Command[]> {
  return Promise.all([...COMMANDS.values()].map((load) => load()));
}
