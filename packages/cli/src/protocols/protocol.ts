import type { Command } from '@wayleave/daemon';
import type { HopKindLookup } from '@wayleave/net';

export type CommandTable = Readonly<Record<string, () => Promise<Command>>>;

/** What one protocol adds to `wayleave`. Everything is imported on demand, so a role loads only itself. */
export interface Protocol {
  commands: CommandTable;
  /** Gives the same object for the same scheme, and imports nothing for a scheme that is not its own. */
  hopKind?: HopKindLookup;
  /** Lines for `connect --help`: a hop's form, and what it is. */
  hopForms?: readonly (readonly [form: string, meaning: string])[];
}
