import { codeOf, explain, formatAddress, type Clock, type HostPort, type Timer } from '@wayleave/core';
import { formatSubprotocols, missingSubprotocols, parseSubprotocols } from '@wayleave/core/tor';
import { dialWithHandshake, type Connection, type Dialer, type Logger } from '@wayleave/net';
import { askDirectory, textThrough } from './directory-request.ts';
import { DESCRIPTOR_LIFETIME_MS, type OwnDescriptor } from './own-descriptor.ts';

const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 10 * 60_000;

interface Services {
  dial: Dialer;
  clock: Clock;
  log: Logger;
}

/** Keeps the descriptor fresh at the authorities that the operator named. */
export class Publisher {
  readonly #authorities: readonly HostPort[];
  readonly #descriptor: OwnDescriptor;
  readonly #services: Services;
  readonly #timers = new Map<HostPort, Timer>();
  #round = new AbortController();
  #closed = false;

  constructor(authorities: readonly HostPort[], descriptor: OwnDescriptor, services: Services) {
    this.#authorities = authorities;
    this.#descriptor = descriptor;
    this.#services = services;
  }

  /** Uploads now, in place of whatever was under way or planned. */
  publish(): void {
    if (this.#closed) return;
    this.#stop();
    this.#round = new AbortController();
    for (const authority of this.#authorities) void this.#upload(authority, this.#round.signal, FIRST_RETRY_MS);
  }

  close(): void {
    this.#closed = true;
    this.#stop();
  }

  #stop(): void {
    this.#round.abort();
    for (const timer of this.#timers.values()) timer.cancel();
  }

  async #upload(address: HostPort, signal: AbortSignal, retryMs: number): Promise<void> {
    const { clock, log } = this.#services;
    const authority = formatAddress(address);
    const again = (delayMs: number, nextRetryMs: number): void => {
      if (signal.aborted) return;
      this.#timers.set(
        address,
        clock.after(delayMs, () => void this.#upload(address, signal, nextRetryMs)),
      );
    };
    try {
      const body = Buffer.from(await this.#descriptor.text());
      await this.#talk(address, signal, (connection) => askDirectory(connection, '/tor/', body));
      again(DESCRIPTOR_LIFETIME_MS, FIRST_RETRY_MS);
      log.info({ authority }, 'the descriptor was uploaded');
    } catch (error) {
      if (!signal.aborted)
        log.warn({ code: codeOf(error), authority }, `the descriptor was not uploaded: ${explain(error)}`);
      return again(retryMs, Math.min(2 * retryMs, LAST_RETRY_MS));
    }
    // A new network has no consensus yet.
    await this.#compareProtocols(address, signal).catch(() => {});
  }

  /** Section 9. Joining is the operator's own decision, so what the network wants and we lack is only pointed out. */
  async #compareProtocols(address: HostPort, signal: AbortSignal): Promise<void> {
    const preamble = await this.#talk(address, signal, async (connection) => {
      return textThrough('\ndir-source ', await askDirectory(connection, '/tor/status-vote/current/consensus'));
    });
    for (const [, kind, list = ''] of preamble.matchAll(/^(required|recommended)-relay-protocols (.*)$/gm)) {
      const missing = formatSubprotocols(missingSubprotocols(this.#descriptor.protocols, parseSubprotocols(list)));
      if (missing) this.#services.log.warn({ missing }, `this relay lacks protocols that the network lists as ${kind}`);
    }
  }

  #talk<T>(address: HostPort, signal: AbortSignal, talk: (connection: Connection) => Promise<T>): Promise<T> {
    const { dial, clock } = this.#services;
    return dialWithHandshake(dial, address, { signal, clock }, (connection) =>
      talk(connection).finally(() => connection.destroy()),
    );
  }
}
