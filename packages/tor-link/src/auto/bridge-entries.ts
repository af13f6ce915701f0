import { formatTorHop } from '@wayleave/core/tor';
import type { NetworkBridge } from '@wayleave/core/tor/internal';
import { createRoute, type Route, type RouteOptions } from '@wayleave/net';
import { relaySource, type DirectorySource } from '../network/directory-source.ts';
import type { Entries, Entry } from './entries.ts';

/** Bridges in the order given. One that fails goes to the back. Nothing else is ever dialled, not even an authority. */
export class BridgeEntries implements Entries {
  readonly reserved: readonly string[];
  readonly #bridges: readonly NetworkBridge[];
  readonly #options: RouteOptions;
  readonly #routes: Route[] = [];
  #entries: Entry[] = [];

  constructor(bridges: readonly NetworkBridge[], options: RouteOptions) {
    this.#bridges = bridges;
    this.#options = options;
    this.reserved = bridges.map(({ fingerprint }) => fingerprint);
  }

  async open(): Promise<void> {
    for (const { address, fingerprint, transportLine } of this.#bridges) {
      const route = await createRoute(transportLine ? [transportLine] : [], this.#options);
      this.#routes.push(route);
      const entry: Entry = {
        name: 'a bridge',
        hop: formatTorHop({ address, fingerprint: Buffer.from(fingerprint, 'hex') }),
        dial: route.dial,
        failed: () => void (this.#entries = [...this.#entries.filter((other) => other !== entry), entry]),
        worked() {},
      };
      this.#entries.push(entry);
    }
  }

  chooser(): () => 'bridge' {
    return () => 'bridge';
  }

  async entryFor(): Promise<Entry> {
    const [entry] = this.#entries;
    if (!entry) throw new Error('there is no bridge');
    return entry;
  }

  forgetFailures(): void {}

  sources(): DirectorySource[] {
    return this.#entries.map((entry) => {
      const source = relaySource(entry.hop, entry.dial);
      return {
        label: source.label,
        connect: (options) =>
          source.connect(options).catch((error: unknown) => {
            entry.failed();
            throw error;
          }),
      };
    });
  }

  async close(): Promise<void> {
    for (const route of this.#routes) route.close();
  }
}
