import type { Schema } from './options/option.ts';

/** What someone wants to do, and the whole line that they type for it. */
export type Example = readonly [purpose: string, line: string];

export interface CommandDescription<S extends Schema = Schema> {
  name: string;
  /** One line, starting with a verb. */
  summary: string;
  /** What follows the name on the usage line. */
  usage: string;
  /** `--help` begins with these. The first is the commonest use. */
  examples?: readonly Example[] | undefined;
  /** More text for `--help`. Each line is wrapped. */
  details?: string | undefined;
  options: S;
  /** The option that bare words are given to. */
  argument?: (keyof S & string) | undefined;
}
