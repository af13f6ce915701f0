// The client of a named service.
import { codeOf, type Clock } from '@wayleave/core';
import { JetRefusal, parseJetLink, type JetLink } from '@wayleave/core/jet';
import { dialWithHandshake, guardStep, silentLogger, systemClock } from '@wayleave/net';
import type { Connection, Dialer, DialOptions, Hop, HopContext, HopKind, Logger } from '@wayleave/net';
import type { MultiplexedStream } from '@wayleave/net/internal/multiplex';
import { ClientSession, SESSION_CLOSED } from './client-session.ts';
import { describePath, Meeter, type FoundChannel, type MeetOptions } from './meeter.ts';
import { backgroundClock, ProcessHold } from './process-hold.ts';
import type { PunchSettings } from './punch/client-puncher.ts';
import { cannotPunch, obstacleToPunching } from './punch/hole.ts';
import { wayTo } from './signalling.ts';
import { openSingleStream } from './single-stream.ts';

export type JetHopOptions = Partial<Pick<HopContext, 'log' | 'clock' | 'ca' | 'signal'>>;

export const jetHopKind: HopKind = { choosesDestination: true, create: ([link], context) => jetHop(link, context) };

/**
 * A hop that ends at the service behind a `jet://` link, whatever the target. Its dials share one session. That does
 * not keep the process alive while it has no streams, and `signal` closes it after its last.
 */
export function jetHop(text: string, options: JetHopOptions = {}): Hop {
  const link = parseJetLink(text);
  return (below) => {
    // A dial from another local address must not ride on this one's carrier.
    const clients = new Map<string | undefined, ServiceClient>();
    options.signal?.addEventListener('abort', () => clients.forEach((client) => client.close()), { once: true });
    return (_target, dialOptions = {}) => {
      const client = clients.get(dialOptions.localAddress) ?? new ServiceClient(link, below, options);
      clients.set(dialOptions.localAddress, client);
      return client.dial(dialOptions);
    };
  };
}

class ServiceClient {
  readonly #hold = new ProcessHold();
  readonly #meeter: Meeter;
  readonly #log: Logger;
  readonly #clock: Clock;
  readonly #closed: AbortSignal | undefined;
  readonly #ca: JetHopOptions['ca'];
  readonly #obstacleToPunching: Error | undefined;
  #session: ClientSession | undefined;
  /** A meeting whose session other dials can share. It rejects only for reasons that are theirs too. */
  #meeting: Promise<unknown> | undefined;
  #serviceHasSessions = true;

  constructor(link: JetLink, below: Dialer, { log = silentLogger, clock = systemClock, ca, signal }: JetHopOptions) {
    this.#meeter = new Meeter(link, wayTo(link, { dial: this.#hold.dialer(below), ca }), log);
    this.#log = log;
    this.#clock = clock;
    this.#closed = signal;
    this.#ca = ca;
    this.#obstacleToPunching = obstacleToPunching(below, link.transports);
  }

  async dial(given: DialOptions): Promise<Connection> {
    const options = { ...given, clock: backgroundClock(given.clock ?? this.#clock) };
    options.signal?.throwIfAborted();
    if (this.#session?.takesStreams) return opened(this.#session.open(options), options);
    const letGo = this.#hold.take();
    try {
      while (this.#meeting && !this.#session?.takesStreams) await untilOrAbort(this.#meeting, options);
      if (this.#session?.takesStreams) return await opened(this.#session.open(options), options);
      const meeting = this.#meet(options);
      if (this.#serviceHasSessions) this.#share(meeting, options.signal);
      const met = await meeting;
      return await ('secure' in met ? this.#singleStream(met, options) : opened(met, options));
    } finally {
      letGo();
    }
  }

  close(): void {
    this.#session?.retire();
  }

  #share(meeting: Promise<unknown>, signal: AbortSignal | undefined): void {
    const outcome = meeting.catch((error: Error) => (signal?.aborted ? undefined : Promise.reject(error)));
    this.#meeting = outcome.finally(() => (this.#meeting = undefined));
    this.#meeting.catch(() => {});
  }

  /** Gives the first stream of a new session, or the channel to a service that has none. */
  async #meet(options: MeetOptions): Promise<MultiplexedStream | FoundChannel> {
    // These are not for the hop below, which may be another link.
    const found = await this.#meeter.meet({ ...options, punch: false, datagrams: false });
    const punch = options.punch ? this.#punchSettings(found, options) : undefined;
    this.#serviceHasSessions = found.hasSessions;
    if (!found.hasSessions) return found;
    const { clock, localAddress, resumeTimeoutMs } = options;
    const settings = { meeter: this.#meeter, hold: this.#hold, log: this.#log, resumeTimeoutMs, punch };
    const session = new ClientSession(found, { ...settings, options: { clock, localAddress } });
    const stream = session.open(options);
    this.#session?.retire();
    this.#session = session;
    if (this.#closed?.aborted) session.retire();
    return stream;
  }

  #punchSettings({ hasSessions }: FoundChannel, { onPunch }: DialOptions): PunchSettings | undefined {
    const obstacle = hasSessions ? this.#obstacleToPunching : cannotPunch('the service runs an older version');
    if (!obstacle) return { link: this.#meeter.link, ca: this.#ca, log: this.#log, onPunch };
    this.#log[hasSessions ? 'warn' : 'debug']({ code: codeOf(obstacle) }, `punching is off: ${obstacle.message}`);
    onPunch?.(obstacle);
    return undefined;
  }

  async #singleStream({ secure, url }: FoundChannel, options: MeetOptions): Promise<Connection> {
    if (options.datagrams) {
      secure.destroy();
      throw new JetRefusal('JET_TOO_OLD_FOR_UDP');
    }
    const { link } = this.#meeter;
    const open = (): Promise<Connection> => openSingleStream(secure, link, options.clock);
    const stream = await dialWithHandshake(async () => secure, link.relay.address, options, open);
    stream.origin = { ...stream.origin, path: describePath(url) };
    return stream.once('close', this.#hold.take());
  }
}

/** Unless the dial is eager, it waits to hear that the service has reached its target. */
async function opened(stream: MultiplexedStream, options: MeetOptions): Promise<Connection> {
  if (options.eager) return stream;
  let onClose = (): void => {};
  const accepted = new Promise<void>((resolve, reject) => {
    stream.onAccepted = resolve;
    stream.once('close', (onClose = () => reject(stream.errored ?? SESSION_CLOSED)));
  });
  try {
    await untilOrAbort(accepted, options);
    return stream.off('close', onClose);
  } catch (error) {
    stream.destroy(error as Error);
    throw error;
  }
}

function untilOrAbort(step: Promise<unknown>, options: DialOptions): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const done = guardStep('the handshake', options, reject);
    step.then(resolve, reject).finally(done).catch(reject);
  });
}
