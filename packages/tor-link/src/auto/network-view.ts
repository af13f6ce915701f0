import { toError, WayleaveError } from '@wayleave/core';
import { formatSubprotocols, missingSubprotocols, parseSubprotocols } from '@wayleave/core/tor';
import { listRelays, shareOfPaths, type RelayList } from '@wayleave/core/tor/internal';
import { DirectoryKeeper } from '../network/directory-keeper.ts';
import type { DirectorySource } from '../network/directory-source.ts';
import { Directory, type DirectoryOptions } from '../network/directory.ts';
import { paced } from '../network/paced.ts';

const CLIENT_PROTOCOLS = 'Cons=1-2 Desc=1-2 DirCache=1-2 FlowCtrl=1-2 Link=3-5 Microdesc=1-2 Relay=2-4';
/** tor's `min_paths_for_circs_pct`, and its bounds. */
const PATHS_PERCENT = { usual: 60, least: 25, most: 95 };
/** As in tor, a running client outlasts an outage of the authorities. */
const USED_AFTER_EXPIRY_MS = 86_400_000;

/** What a client knows of the relays, once that is enough to choose paths from. */
export class NetworkView {
  readonly #directory: Directory;
  readonly #keeper: DirectoryKeeper;
  readonly #waiting = new Set<() => void>();
  #list: RelayList | undefined;
  /** What the directory held when a list was last made of it. */
  #listed: string | undefined;

  constructor(options: DirectoryOptions, sources: (list: RelayList | undefined) => DirectorySource[]) {
    this.#directory = new Directory(options);
    this.#keeper = new DirectoryKeeper(this.#directory, {
      sources: () => sources(this.current),
      changed: () => this.#update(),
    });
  }

  get current(): RelayList | undefined {
    const validUntil = this.#list?.consensus.validUntil ?? -Infinity;
    return this.#directory.options.clock.now() <= validUntil + USED_AFTER_EXPIRY_MS ? this.#list : undefined;
  }

  /** Waits for the cache or for one round of the sources, and throws if that does not bring enough. */
  async list(signal?: AbortSignal): Promise<RelayList> {
    signal?.throwIfAborted();
    if (!this.current) await this.#nextChange(signal);
    const list = this.current;
    if (!list) {
      const message = 'the consensus lists no usable relays';
      throw this.#keeper.failure ?? new WayleaveError('TOR_NO_PATH', message, { fault: 'network' });
    }
    const missing = missingSubprotocols(parseSubprotocols(CLIENT_PROTOCOLS), list.consensus.requiredOfClients);
    if (missing.size === 0) return list;
    const message = `the network requires ${formatSubprotocols(missing)} of its clients`;
    throw new WayleaveError('TOR_CLIENT_TOO_OLD', message, { fault: 'local', hint: 'upgrade Wayleave' });
  }

  close(): Promise<void> {
    return this.#keeper.close();
  }

  #nextChange(signal: AbortSignal | undefined): Promise<void> {
    let wake = (): void => {};
    return new Promise<void>((resolve, reject) => {
      wake = () => (signal?.aborted ? reject(toError(signal.reason)) : resolve());
      this.#waiting.add(wake);
      signal?.addEventListener('abort', wake);
      void this.#keeper.refresh().then(wake);
    }).finally(() => {
      this.#waiting.delete(wake);
      signal?.removeEventListener('abort', wake);
    });
  }

  /** Until a new consensus has enough of its microdescriptors, the list before it stays in use. */
  async #update(): Promise<void> {
    const { consensus, documents } = this.#directory.microdesc;
    const holdings = `${consensus?.digest} ${documents.size}`;
    if (!consensus || holdings === this.#listed) return;
    this.#listed = holdings;
    const list = await paced(listRelays(consensus, documents));
    const { usual, least, most } = PATHS_PERCENT;
    const percent = Math.min(Math.max(consensus.params.get('min_paths_for_circs_pct') ?? usual, least), most);
    if (100 * shareOfPaths(list) < percent) return;
    this.#list = list;
    if (this.current) for (const wake of this.#waiting) wake();
  }
}
