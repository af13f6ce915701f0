import { setMaxListeners } from 'node:events';
import { codeOf, explain, ProtocolError, toError, WayleaveError, type Timer } from '@wayleave/core';
import { refreshTime, type Consensus } from '@wayleave/core/tor/internal';
import { BackOff } from '@wayleave/net/internal';
import { DirectoryFetch } from './directory-fetch.ts';
import type { DirectorySource } from './directory-source.ts';
import type { Directory, Shelf } from './directory.ts';

const CONNECT_MS = 10_000;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 10 * 60_000;
/** While the directory at hand still serves, a round asks no more sources than this. */
const SOURCES_WHILE_VALID = 3;

interface KeeperOptions {
  /** In the order to try them. */
  sources(): DirectorySource[];
  /** Called after the cache is read and after each source. */
  changed?(): Promise<void>;
}

/** Reads the cache, and then keeps a directory fresh until it is closed. */
export class DirectoryKeeper {
  /** Why the last round left something to fetch. */
  failure: Error | undefined;
  readonly #directory: Directory;
  readonly #options: KeeperOptions;
  readonly #closer = new AbortController();
  readonly #backOff: BackOff;
  readonly #random = Math.random();
  #loaded: Promise<void> | undefined;
  #round: Promise<void> | undefined;
  #timer: Timer | undefined;
  #failingSince: number | undefined;
  #warned: string | undefined;
  #wasComplete = false;

  constructor(directory: Directory, options: KeeperOptions) {
    this.#directory = directory;
    this.#options = options;
    this.#backOff = new BackOff(directory.options.clock, { firstDelayMs: FIRST_RETRY_MS, maxDelayMs: LAST_RETRY_MS });
    setMaxListeners(0, this.#closer.signal);
  }

  /** Fetches whatever is due now, or joins the round that is under way. It never rejects. */
  refresh(): Promise<void> {
    this.#timer?.cancel();
    return (this.#round ??= this.#fetchDue()
      .catch(toError)
      .then((failure) => {
        this.#round = undefined;
        this.failure = failure;
        if (!this.#closer.signal.aborted) this.#plan(failure);
      }));
  }

  async close(): Promise<void> {
    this.#closer.abort(new WayleaveError('SHUTTING_DOWN', 'the Tor directory is closed', { fault: 'local' }));
    this.#timer?.cancel();
    await this.#round;
  }

  #dueAt({ consensus }: Shelf): number {
    return consensus ? refreshTime(consensus, this.#directory.options.isCache, this.#random) : -Infinity;
  }

  #isDue(shelf: Shelf): boolean {
    return this.#dueAt(shelf) <= this.#directory.options.clock.now();
  }

  #needy(): Shelf[] {
    return this.#directory.shelves.filter((shelf) => this.#isDue(shelf) || shelf.missing().length > 0);
  }

  /** The consensus, if it has not expired and most of what it names is here. */
  #serving(): Consensus | undefined {
    const { microdesc, options } = this.#directory;
    const { consensus } = microdesc;
    const serves = consensus && options.clock.now() <= consensus.validUntil;
    return serves && microdesc.missing().length <= consensus.relays.length / 8 ? consensus : undefined;
  }

  async #fetchDue(): Promise<Error | undefined> {
    await (this.#loaded ??= this.#directory.load().then(() => this.#options.changed?.()));
    if (this.#needy().length === 0) return undefined;
    let failure: Error | undefined;
    for (const source of this.#options.sources().slice(0, this.#serving() ? SOURCES_WHILE_VALID : undefined)) {
      this.#closer.signal.throwIfAborted();
      const error = await this.#fetchFrom(source).then(() => undefined, toError);
      for (const shelf of this.#directory.shelves) await this.#directory.save(shelf);
      await this.#options.changed?.();
      if (!error) return undefined;
      this.#directory.options.log.debug({ code: codeOf(error), source: source.label }, explain(error));
      // What a source said tells more than that another could not be reached.
      if (!(failure instanceof ProtocolError) || codeOf(failure) === 'TOR_NO_CONSENSUS') failure = error;
    }
    return failure;
  }

  async #fetchFrom(source: DirectorySource): Promise<void> {
    const { clock, log } = this.#directory.options;
    const { signal } = this.#closer;
    const isFirst = !this.#serving();
    if (isFirst && this.#failingSince === undefined) log.info({ from: source.label }, 'fetching the Tor directory');
    const line = await source.connect({ clock, signal, timeoutMs: CONNECT_MS });
    const fetch = new DirectoryFetch(this.#directory, line, signal);
    let failure: Error | undefined;
    try {
      for (const shelf of this.#needy()) {
        // A source without a newer consensus may still have what the one at hand names.
        if (this.#isDue(shelf)) await fetch.consensus(shelf).catch((error: unknown) => (failure ??= toError(error)));
        const refused = await fetch.documents(shelf, isFirst ? this.#progress(shelf) : () => {});
        const missing = shelf.missing().length;
        const kind = shelf.flavour === 'ns' ? 'descriptors' : 'microdescriptors';
        if (refused > 0) {
          const message = `the directory sent ${kind} that differ from what the consensus names (${refused})`;
          log.warn({ code: 'TOR_WRONG_DIGEST', source: source.label }, message);
          failure ??= new ProtocolError('TOR_WRONG_DIGEST', message);
        } else if (missing > 0) {
          failure ??= new ProtocolError('TOR_DIRECTORY_INCOMPLETE', `the directory lacks ${missing} of the ${kind}`);
        }
      }
    } finally {
      line.close();
    }
    if (failure) throw failure;
  }

  /** One line for each fifth. */
  #progress(shelf: Shelf): () => void {
    const relays = shelf.consensus?.relays.length ?? 0;
    let told = 0;
    return () => {
      const percent = Math.floor(5 * (1 - shelf.missing().length / relays)) * 20;
      if (percent <= told || shelf.flavour === 'ns') return;
      this.#directory.options.log.info(`fetched the keys of ${(told = percent)}% of ${relays} Tor relays`);
    };
  }

  #plan(failure: Error | undefined): void {
    const { shelves, options } = this.#directory;
    const { clock, log } = options;
    const now = clock.now();
    const serving = this.#serving();
    if (serving && (!failure || !this.#wasComplete)) {
      const fields = { relays: serving.relays.length, validUntil: new Date(serving.validUntil).toISOString() };
      log[this.#wasComplete ? 'debug' : 'info'](fields, 'the Tor directory is up to date');
    }
    this.#wasComplete = serving !== undefined;
    let delayMs = Math.max(Math.min(...shelves.map((shelf) => this.#dueAt(shelf))) - now, FIRST_RETRY_MS);
    if (failure) {
      // A network that is just starting is asked often, and one that has long been away seldom.
      delayMs = Math.min(this.#backOff.nextDelayMs(), FIRST_RETRY_MS + (now - (this.#failingSince ??= now)) / 8);
      const code = codeOf(failure) ?? 'BUG';
      const isNews = (!serving || code === 'BUG') && code !== this.#warned;
      if (isNews) log.warn({ code: (this.#warned = code) }, `there is no current Tor directory: ${explain(failure)}`);
    } else {
      this.#backOff.reset();
      this.#failingSince = this.#warned = undefined;
    }
    this.#timer = clock.after(delayMs, () => void this.refresh());
  }
}
