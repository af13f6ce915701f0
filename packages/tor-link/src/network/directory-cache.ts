import type { HostPort } from '@wayleave/core';
import { parseTorNetwork } from '@wayleave/core/tor/internal';
import { StateFolder } from '@wayleave/daemon';
import type { Dialer } from '@wayleave/net';
import { CacheService } from './cache-service.ts';
import { DirectoryKeeper } from './directory-keeper.ts';
import { serverSource, shuffled } from './directory-source.ts';
import { Directory, type DirectoryOptions } from './directory.ts';

interface DirectoryCacheOptions extends Pick<DirectoryOptions, 'clock' | 'log'> {
  stateDir?: string | undefined;
  dial: Dialer;
}

/** A relay's part in a network's directory. It does nothing until its keeper is first refreshed. */
export class DirectoryCache {
  /** The DirPorts that take its descriptor. */
  readonly authorities: readonly HostPort[];
  readonly keeper: DirectoryKeeper;
  readonly service: CacheService;
  readonly #directory: Directory;

  constructor(torrc: string, { stateDir, dial, clock, log }: DirectoryCacheOptions) {
    const network = parseTorNetwork(torrc);
    const state = stateDir === undefined ? undefined : new StateFolder(stateDir);
    this.#directory = new Directory({ network, isCache: true, state, clock, log });
    this.authorities = network.authorities.flatMap(({ host, dirPort: port }) => (port === 0 ? [] : { host, port }));
    this.service = new CacheService(this.#directory);
    this.keeper = new DirectoryKeeper(this.#directory, {
      // Mirrors get a new consensus no sooner than we do.
      sources: () =>
        [...shuffled(network.authorities), ...shuffled(network.fallbacks).slice(0, 3)].map((server) =>
          serverSource(server, dial, 'dirPort'),
        ),
    });
  }

  get params(): ReadonlyMap<string, number> | undefined {
    return this.#directory.microdesc.consensus?.params;
  }
}
