import { codeOf, explain, WayleaveError } from '@wayleave/core';
import { formatTorHop } from '@wayleave/core/tor';
import { GuardSample, hopOf } from '@wayleave/core/tor/internal';
import type { Fits, Guard, ListedRelay, Random, RelayList } from '@wayleave/core/tor/internal';
import type { Dialer } from '@wayleave/net';
import { relaySource, serverSource, shuffled, type DirectorySource } from '../network/directory-source.ts';
import type { DirectoryOptions } from '../network/directory.ts';
import type { Entries, Entry } from './entries.ts';

const FILE = 'tor-guards.json';
const VERSION = 1;
const DIRECTORY_GUARDS = 3;
const FALLBACKS_TO_TRY = 5;

interface GuardOptions extends DirectoryOptions {
  dial: Dialer;
  random: Random;
}

/** Guards, kept in the state folder. */
export class GuardEntries implements Entries {
  readonly reserved = [];
  readonly #options: GuardOptions;
  #sample: GuardSample;
  #stored: string | undefined;
  #saving = Promise.resolve();

  constructor(options: GuardOptions) {
    this.#options = options;
    this.#sample = new GuardSample([], options.random);
  }

  async open(): Promise<void> {
    const { state, random } = this.#options;
    this.#stored = (await state?.read(FILE))?.toString();
    if (this.#stored !== undefined) this.#sample = new GuardSample(parseGuards(this.#stored, state?.path), random);
  }

  chooser(list: RelayList): (fits: Fits) => ListedRelay | undefined {
    const now = this.#options.clock.now();
    this.#sample.update(list, now);
    return (fits) => this.#sample.choose(list, fits, now);
  }

  async entryFor(guard: ListedRelay | undefined): Promise<Entry> {
    if (!guard) throw new Error('the path has no guard');
    const { dial, clock } = this.#options;
    const { fingerprint, nickname } = guard.status;
    await this.#save();
    return {
      name: nickname,
      hop: formatTorHop(hopOf(guard)),
      dial,
      failed: () => this.#sample.failed(fingerprint, clock.now()),
      worked: () => {
        this.#sample.worked(fingerprint, clock.now());
        void this.#save();
      },
    };
  }

  forgetFailures(): void {
    this.#sample.forgetFailures();
  }

  sources(list: RelayList | undefined): DirectorySource[] {
    const { network, dial, clock } = this.#options;
    const servers = [...shuffled(network.fallbacks).slice(0, FALLBACKS_TO_TRY), ...shuffled(network.authorities)];
    const first = list ? this.#directoryGuards(list, clock.now()) : [];
    return [...first, ...servers.map((server) => serverSource(server, dial, 'orPort'))];
  }

  close(): Promise<void> {
    return this.#saving;
  }

  #directoryGuards(list: RelayList, now: number): DirectorySource[] {
    this.#sample.update(list, now);
    void this.#save();
    const caches = this.#sample.reachable(list, now).filter(({ status }) => status.flags.has('V2Dir'));
    return caches
      .slice(0, DIRECTORY_GUARDS)
      .map((guard) => relaySource(formatTorHop(hopOf(guard)), this.#options.dial));
  }

  #save(): Promise<void> {
    const { state, log } = this.#options;
    const text = formatGuards(this.#sample.guards);
    if (!state || text === this.#stored) return this.#saving;
    this.#stored = text;
    return (this.#saving = this.#saving
      .then(() => state.write(FILE, text))
      .catch((error: unknown) => {
        log.warn({ code: codeOf(error) }, `the guards will not outlast this process: ${explain(error)}`);
      }));
  }
}

function formatGuards(guards: readonly Guard[]): string {
  const timesAsText = (key: string, value: unknown): unknown =>
    typeof value === 'number' && key !== 'version' ? new Date(value).toISOString() : value;
  return `${JSON.stringify({ version: VERSION, guards }, timesAsText, 2)}\n`;
}

/** A damaged file is never replaced unasked: new guards are a new chance for a bad one. */
function parseGuards(text: string, folder = ''): Guard[] {
  const timeOf = (value: string | undefined): number => Date.parse(new Date(value ?? NaN).toISOString());
  try {
    const { version, guards } = JSON.parse(text) as { version: unknown; guards: Record<string, string | undefined>[] };
    const parsed = guards.map(({ fingerprint = '', sampledAt, confirmedAt, unlistedSince }) => ({
      fingerprint,
      sampledAt: timeOf(sampledAt),
      confirmedAt: confirmedAt === undefined ? undefined : timeOf(confirmedAt),
      unlistedSince: unlistedSince === undefined ? undefined : timeOf(unlistedSince),
    }));
    if (version === VERSION && parsed.every(({ fingerprint }) => /^[\dA-F]{40}$/.test(fingerprint))) return parsed;
  } catch {
    // Reported below.
  }
  throw new WayleaveError('STATE_DAMAGED', `${FILE} in ${folder} is damaged, or from a later version`, {
    fault: 'local',
    hint: 'restore it from a backup, or remove it to get new guards',
  });
}
