import type { Fits, ListedRelay, RelayList } from '@wayleave/core/tor/internal';
import type { Dialer } from '@wayleave/net';
import type { DirectorySource } from '../network/directory-source.ts';

/** The first hop of a circuit. */
export interface Entry {
  readonly name: string;
  readonly hop: string;
  readonly dial: Dialer;
  failed(): void;
  worked(): void;
}

/** The only places that a client connects to: its guards, or its bridges. */
export interface Entries {
  /** Fingerprints that have no other place in a path. */
  readonly reserved: readonly string[];
  /** Before anything else. */
  open(): Promise<void>;
  /** For `choosePath`. */
  chooser(list: RelayList): (fits: Fits) => ListedRelay | 'bridge' | undefined;
  /** For what the chooser gave. It is on disk by the time that this resolves. */
  entryFor(guard: ListedRelay | undefined): Promise<Entry>;
  /** Gives those that failed another chance. */
  forgetFailures(): void;
  /** Whom to ask for the directory. */
  sources(list: RelayList | undefined): DirectorySource[];
  close(): Promise<void>;
}
