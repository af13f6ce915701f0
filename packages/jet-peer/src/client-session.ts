// The client's side of one session: it finds each new carrier.
import { randomBytes } from 'node:crypto';
import {
  codeOf,
  explain,
  parseIp,
  toError,
  WayleaveError,
  type Address,
  type HostPort,
  type Timer,
} from '@wayleave/core';
import { SESSION_ID_BYTES, type Notice } from '@wayleave/core/internal/jet-session';
import { JetRefusal, rankOf, type CandidateUrl } from '@wayleave/core/jet';
import type { Connection, DialOptions, Logger, Origin } from '@wayleave/net';
import { BackOff } from '@wayleave/net/internal';
import { Multiplexer, type MultiplexedStream } from '@wayleave/net/internal/multiplex';
import { describePath, type FoundChannel, type Meeter, type MeetOptions } from './meeter.ts';
import type { ProcessHold } from './process-hold.ts';
import { ClientPuncher, type PunchSettings } from './punch/client-puncher.ts';
import { sayHello } from './secure-channel.ts';

/** Streams are waiting, so a relay that is back is found within this. */
const MAX_RETRY_DELAY_MS = 400;
/** A path that drops everything gives no error, so the first attempts are short. */
const FIRST_ATTEMPT_MS = 5000;
const LONGEST_ATTEMPT_MS = 30_000;
/** A carrier that goes sooner is no reason to hurry to the next. */
const STEADY_AFTER_MS = 2000;
/** For a session whose carrier keeps the process from exiting. */
const IDLE_LINGER_MS = 5000;
const FINAL_CODES = new Set([undefined, 'JET_WRONG_KEY', 'JET_SESSION_UNKNOWN']);

export interface ClientSessionSettings {
  meeter: Meeter;
  hold: ProcessHold;
  log: Logger;
  /** For every carrier but the first. */
  options: MeetOptions;
  resumeTimeoutMs: number | undefined;
  punch: PunchSettings | undefined;
}

export class ClientSession {
  readonly multiplexer: Multiplexer;
  readonly #settings: ClientSessionSettings;
  readonly #id = randomBytes(SESSION_ID_BYTES);
  readonly #closer = new AbortController();
  readonly #backOff: BackOff;
  readonly #paths = new WeakMap<Connection, CandidateUrl>();
  readonly #puncher: ClientPuncher | undefined;
  #epoch = 0;
  #path: CandidateUrl;
  #origin: Origin = {};
  #attachedAt = 0;
  #isRetired = false;
  /** Another process may answer for the service now, and would refuse the session, so a slow carrier is kept. */
  #serviceHasLeft = false;
  #mustMove = false;
  #isSeeking = false;
  #wasLost = false;
  #letGo: (() => void) | undefined;
  #linger: Timer | undefined;

  constructor(first: FoundChannel, settings: ClientSessionSettings) {
    const { options, resumeTimeoutMs, punch } = settings;
    this.#settings = settings;
    this.#path = first.url;
    this.#backOff = new BackOff(options.clock, { firstDelayMs: 50, maxDelayMs: MAX_RETRY_DELAY_MS });
    this.multiplexer = new Multiplexer({ side: 'client', clock: options.clock, resumeTimeoutMs })
      .on('notice', (notice) => this.#heed(notice))
      .on('carried', (carrier) => this.#carried(carrier))
      .on('doubt', () => this.#mayResume && this.#seek())
      .on('lost', (_, cause) => this.#lost(cause))
      .on('idle', () => this.#idle())
      .on('closed', () => this.#closed());
    const untilClosed = { ...options, signal: this.#closer.signal };
    this.#puncher = punch && new ClientPuncher(this.multiplexer, punch, untilClosed, (found) => this.#attach(found));
    this.#attach(first);
  }

  /** A new stream is better off in a new session than waiting for this one to recover. */
  get takesStreams(): boolean {
    const { machine, carrier } = this.multiplexer;
    return machine.hasRoom && carrier !== undefined && !machine.inDoubt && !this.#isRetired;
  }

  open({ client, datagrams }: DialOptions): MultiplexedStream {
    const stream = this.multiplexer.open(
      { remote: ipOf(client?.remote), local: ipOf(client?.local), datagrams },
      this.#origin,
    );
    this.#linger?.cancel();
    this.#letGo ??= this.#settings.hold.take();
    return stream;
  }

  /** It takes no more streams, and closes after its last. */
  retire(): void {
    this.#isRetired = true;
    if (this.multiplexer.machine.streams === 0) this.#close();
  }

  get #mayResume(): boolean {
    return this.multiplexer.machine.resumeTimeoutMs > 0;
  }

  get #needsCarrier(): boolean {
    const { machine, carrier } = this.multiplexer;
    return (
      !machine.error && (!carrier || this.#mustMove || (machine.inDoubt && this.#mayResume && !this.#serviceHasLeft))
    );
  }

  #attach({ secure, url, betterExists }: FoundChannel): void {
    if (this.multiplexer.machine.error) return void secure.destroy();
    sayHello(secure, this.#settings.meeter.link, { id: this.#id, epoch: this.#epoch++ });
    [this.#path, this.#mustMove, this.#attachedAt] = [url, false, this.#settings.options.clock.now()];
    const path = (): string => describePath(this.#path);
    this.#origin = Object.defineProperty({ ...secure.origin }, 'path', { get: path, enumerable: true });
    this.#paths.set(secure, url);
    this.multiplexer.attach(secure);
    if (betterExists) this.multiplexer.once('carried', () => void this.#improve());
  }

  #heed({ type }: Notice): void {
    this.#serviceHasLeft ||= type === 'retire';
    if (type === 'retire') return this.retire();
    if (type !== 'move' || this.#path.type === 'host') return;
    this.#mustMove = true;
    this.#seek();
  }

  #lost(cause: Error): void {
    const { carrier, machine } = this.multiplexer;
    if (carrier) {
      // A new carrier may break before it has replaced the old.
      this.#path = this.#paths.get(carrier) ?? this.#path;
      if (this.#path.type !== 'host') this.#puncher?.tryLater();
    }
    if (!carrier && machine.streams > 0 && !this.#wasLost) {
      this.#wasLost = true;
      const message = `the way to the service broke: ${explain(cause)}; its streams wait for a new one`;
      this.#settings.log.info({ code: 'JET_CARRIER_LOST', streams: machine.streams }, message);
    }
    this.#seek();
  }

  #carried(carrier: Connection): void {
    const level = this.#wasLost ? 'info' : 'debug';
    if (this.#epoch > 1) this.#settings.log[level]({ path: describePath(this.#path) }, 'the streams go on');
    this.#wasLost = false;
    this.#puncher?.carried(this.#paths.get(carrier)?.type === 'host');
  }

  #seek(): void {
    if (!this.#needsCarrier) return;
    if (this.multiplexer.machine.streams === 0) return this.#close();
    if (this.#isSeeking) return;
    this.#isSeeking = true;
    this.#keepSeeking()
      .catch((error: unknown) => this.multiplexer.close(toError(error)))
      .finally(() => (this.#isSeeking = false))
      .then(() => this.#seek(), noop);
  }

  async #keepSeeking(): Promise<void> {
    const { meeter, options, log } = this.#settings;
    const { signal } = this.#closer;
    if (options.clock.now() - this.#attachedAt >= STEADY_AFTER_MS) this.#backOff.reset();
    for (let timeoutMs = FIRST_ATTEMPT_MS; this.#needsCarrier;) {
      await this.#backOff.wait(signal);
      try {
        const found = await meeter.meet({ ...options, signal, timeoutMs, eager: true });
        if (this.#path.type === 'host' && !this.#needsCarrier) return void found.secure.destroy();
        if (found.hasSessions) return this.#attach(found);
        found.secure.destroy();
        throw new JetRefusal('JET_SESSION_UNKNOWN');
      } catch (error) {
        if (signal.aborted || FINAL_CODES.has(codeOf(error))) throw error;
        if (codeOf(error) === 'TIMEOUT') timeoutMs = Math.min(timeoutMs * 1.5, LONGEST_ATTEMPT_MS);
        log.debug({ reason: codeOf(error) }, `no new way to the service yet: ${explain(error)}`);
      }
    }
  }

  /** The quickest way to meet is not always the fastest way to carry. */
  async #improve(): Promise<void> {
    const { meeter, options, log } = this.#settings;
    const isBetter = (url: CandidateUrl): boolean => rankOf(url) < rankOf(this.#path);
    try {
      const found = await meeter.negotiate({ ...options, signal: this.#closer.signal }, isBetter);
      if (found.hasSessions && isBetter(found.url)) this.#attach(found);
      else found.secure.destroy();
    } catch (error) {
      log.debug({ reason: codeOf(error) }, `no better way to the service: ${explain(error)}`);
    }
  }

  #idle(): void {
    this.#letGo?.();
    this.#letGo = undefined;
    // The last stream may have been reset this very moment, and the goodbye says as much.
    if (this.#isRetired || this.#needsCarrier) return this.#close();
    const { hold, options } = this.#settings;
    if (hold.isHeldFromBelow) this.#linger = options.clock.after(IDLE_LINGER_MS, () => this.#close());
  }

  #close(): void {
    void this.multiplexer.close(SESSION_CLOSED);
  }

  #closed(): void {
    this.#closer.abort(SESSION_CLOSED);
    this.#linger?.cancel();
    this.#letGo?.();
  }
}

export const SESSION_CLOSED = new WayleaveError('SHUTTING_DOWN', 'the route was closed', { fault: 'local' });

function ipOf(address: Address | undefined): HostPort | undefined {
  return address && 'host' in address && parseIp(address.host) ? address : undefined;
}

function noop(): void {}
