import { codeOf, explain, toError, type Timer } from '@wayleave/core';
import type { JetLink } from '@wayleave/core/jet';
import { dialWithHandshake, type Connection, type DialOptions, type Logger } from '@wayleave/net';
import type { Multiplexer } from '@wayleave/net/internal/multiplex';
import type { FoundChannel, MeetOptions } from '../meeter.ts';
import { impostor, openChannel } from '../secure-channel.ts';
import { cannotPunch, openHole, STEP_MS } from './hole.ts';
import { nextNotice } from './next-notice.ts';

/** The wait before each try, until a direct path has lasted. */
const WAITS_MS = [0, 5000, 30_000, 300_000];
const LASTED_AFTER_MS = 60_000;
const LONGEST_HEAD_START_MS = 1000;

export interface PunchSettings extends Pick<DialOptions, 'onPunch'> {
  link: JetLink;
  ca: string | Buffer | undefined;
  log: Logger;
}

/** The client's side of punching, for one session: it decides when to try, and leads each try. */
export class ClientPuncher {
  readonly #multiplexer: Multiplexer;
  readonly #settings: PunchSettings;
  readonly #options: MeetOptions;
  readonly #attach: (found: FoundChannel) => void;
  #tries = 0;
  #isTrying = false;
  #wait: Timer | undefined;
  #directSince: number | undefined;

  /** `options.signal` is aborted when the session ends. */
  constructor(
    multiplexer: Multiplexer,
    settings: PunchSettings,
    options: MeetOptions,
    attach: (found: FoundChannel) => void,
  ) {
    this.#multiplexer = multiplexer;
    this.#settings = settings;
    this.#options = options;
    this.#attach = attach;
    multiplexer.on('closed', () => this.#wait?.cancel());
  }

  /** The service has answered on a new carrier. */
  carried(isDirect: boolean): void {
    const now = this.#options.clock.now();
    if (now - (this.#directSince ?? now) >= LASTED_AFTER_MS) this.#tries = 0;
    this.#directSince = isDirect ? now : undefined;
    if (!isDirect) return this.tryLater();
    this.#wait?.cancel();
    this.#wait = undefined;
    this.#settings.log.info({ code: 'JET_DIRECT' }, 'the streams take a direct path');
    this.#settings.onPunch?.(undefined);
  }

  tryLater(): void {
    const waitMs = WAITS_MS[this.#tries];
    if (waitMs === undefined || this.#wait || this.#isTrying || this.#directSince !== undefined) return;
    this.#wait = this.#options.clock.after(waitMs, () => void this.#try());
  }

  async #try(): Promise<void> {
    [this.#wait, this.#isTrying] = [undefined, true];
    this.#tries++;
    const outcome = await this.#punch().catch(toError);
    this.#isTrying = false;
    if (outcome instanceof Error) this.#failed(outcome);
    else if (this.#directSince === undefined) this.#attach(outcome);
    else outcome.secure.destroy();
  }

  #failed(error: Error): void {
    const { log, onPunch } = this.#settings;
    onPunch?.(error);
    if (this.#options.signal?.aborted) return;
    const message = `no direct path, so the streams stay on the relay: ${explain(error)}`;
    log[this.#tries === 1 ? 'info' : 'debug']({ code: 'JET_NOT_DIRECT', reason: codeOf(error) }, message);
    if (codeOf(error) === 'JET_CANNOT_PUNCH') this.#tries = WAITS_MS.length;
    this.tryLater();
  }

  async #punch(): Promise<FoundChannel> {
    const { link, ca } = this.#settings;
    const [multiplexer, options] = [this.#multiplexer, this.#options];
    const hole = await openHole({ front: { relay: link.relay, headers: link.headers ?? {} }, ca }, options);
    try {
      multiplexer.notify({ type: 'punch-offer', address: hole.outside });
      const { address } = await nextNotice(multiplexer, 'punch-answer', options);
      if (!address) throw cannotPunch('the service has no --punch, or cannot use it');
      multiplexer.notify({ type: 'punch-start' });
      // The notice takes half a round trip, and some NATs let a pair through only if its SYNs cross.
      const delayMs = Math.min(multiplexer.machine.roundTripMs / 2, LONGEST_HEAD_START_MS);
      await new Promise<void>((resolve) => options.clock.after(delayMs, resolve));
      const dial = (): Promise<Connection> => hole.dial(address);
      return await dialWithHandshake(dial, address, { ...options, timeoutMs: STEP_MS }, async (below) => {
        // As with every carrier, it is the streams that keep the process alive.
        (below as Connection & { unref(): unknown }).unref();
        const channel = await openChannel(below, link);
        if (!channel.hasSessions) throw impostor(channel.secure);
        return { ...channel, url: { type: 'host', transport: 'tcp', address }, betterExists: false };
      });
    } finally {
      hole.close();
    }
  }
}
