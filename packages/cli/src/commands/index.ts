import type { Command } from '@wayleave/daemon';
import { COMMAND_NAMES, loadRoleCommand, type GeneralName } from './roles.ts';

const GENERAL: Record<GeneralName, () => Promise<Command>> = {
  probe: async () => (await import('./probe.ts')).probeCommand,
  up: async () => (await import('./up.ts')).upCommand,
  status: async () => (await import('./status.ts')).statusCommand,
  unit: async () => (await import('./unit.ts')).unitCommand(loadCommand),
  completion: async () => (await import('./completion.ts')).completionCommand(loadAllCommands),
};

const GENERAL_COMMANDS = new Map(Object.entries(GENERAL));

export function loadCommand(name: string): Promise<Command> {
  return GENERAL_COMMANDS.get(name)?.() ?? loadRoleCommand(name);
}

export function loadAllCommands(): Promise<Command[]> {
  return Promise.all(COMMAND_NAMES.map(loadCommand));
}
