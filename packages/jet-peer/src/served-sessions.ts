import { codeOf, explain, type Clock } from '@wayleave/core';
import { encodeCode, type Notice, type SessionHello, type StreamRequest } from '@wayleave/core/internal/jet-session';
import { JetRefusal } from '@wayleave/core/jet';
import { closeWith, type Connection, type Logger, type Session } from '@wayleave/net';
import { Multiplexer, type MultiplexedStream } from '@wayleave/net/internal/multiplex';
import type { ServicePuncher } from './punch/service-puncher.ts';
import { shuttingDown } from './service.ts';

export interface ServedSessionsSettings {
  log: Logger;
  clock: Clock;
  resumeTimeoutMs: number | undefined;
  keepAliveMs: number | undefined;
  /** It must be more than there can be streams, so that an idle session can always make room. */
  capacity: number;
  puncher: ServicePuncher | undefined;
  onStream(stream: MultiplexedStream, request: StreamRequest, session: ServedSession): void;
}

export interface ServedSession {
  readonly multiplexer: Multiplexer;
  /** Of its newest carrier. */
  epoch: number;
  via: 'relay' | 'direct';
  /** What `status` shows beside its streams. */
  details?: Session['details'];
}

/** The service's side of its clients' sessions. */
export class ServedSessions {
  readonly #settings: ServedSessionsSettings;
  readonly #sessions = new Map<string, ServedSession>();
  readonly #vias = new WeakMap<Connection, ServedSession['via']>();
  #isDraining = false;

  constructor(settings: ServedSessionsSettings) {
    this.#settings = settings;
  }

  get size(): number {
    return this.#sessions.size;
  }

  /** Whether streams depend on our being at the relay. */
  get hasStreams(): boolean {
    return [...this.#sessions.values()].some(({ multiplexer }) => multiplexer.machine.streams > 0);
  }

  /** Makes or resumes the session that a verified client names. */
  carry(carrier: Connection, { id, epoch }: SessionHello, via: ServedSession['via']): void {
    const key = id.toString('base64url');
    const session = this.#sessions.get(key) ?? (epoch === 0 ? this.#create(key) : undefined);
    if (!session || epoch <= session.epoch) {
      // A carrier that was overtaken on its way says nothing about the session.
      const reply = session ? undefined : encodeCode('close', 0, 'JET_SESSION_UNKNOWN');
      return void closeWith(carrier, reply, this.#settings.clock);
    }
    if (epoch > 0) this.#settings.log.debug({ via }, 'a session has a new carrier');
    [session.epoch, session.via] = [epoch, via];
    this.#vias.set(carrier, via);
    session.multiplexer.attach(carrier);
    if (this.#isDraining) session.multiplexer.notify({ type: 'retire' });
  }

  notifyAll(notice: Notice): void {
    for (const { multiplexer } of this.#sessions.values()) multiplexer.notify(notice);
  }

  /** No carrier can come any more, so a session that has none is over. */
  drain(): void {
    this.#isDraining = true;
    this.notifyAll({ type: 'retire' });
    for (const { multiplexer } of this.#sessions.values()) this.#endIfStranded(multiplexer);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#sessions.values()].map(({ multiplexer }) => multiplexer.close(shuttingDown())));
  }

  #create(key: string): ServedSession {
    const { log, clock, resumeTimeoutMs, keepAliveMs, capacity } = this.#settings;
    if (this.#sessions.size >= capacity) {
      const idle = [...this.#sessions.values()].find(({ multiplexer }) => multiplexer.machine.streams === 0);
      if (!idle) throw new JetRefusal('JET_BUSY');
      void idle.multiplexer.close(new JetRefusal('JET_BUSY'));
    }
    const multiplexer = new Multiplexer({ side: 'service', clock, resumeTimeoutMs, keepAliveMs });
    const session: ServedSession = { multiplexer, epoch: -1, via: 'relay' };
    this.#sessions.set(key, session);
    multiplexer.on('stream', (stream, request) => this.#settings.onStream(stream, request, session));
    multiplexer.on('notice', (notice) => this.#heed(notice, multiplexer));
    multiplexer.on('lost', () => {
      // A new carrier may break before it has replaced the old.
      if (multiplexer.carrier) session.via = this.#vias.get(multiplexer.carrier) ?? session.via;
      this.#endIfStranded(multiplexer);
    });
    multiplexer.on('closed', (error) => {
      this.#sessions.delete(key);
      const code = codeOf(error) ?? 'BUG';
      if (code === 'BUG') log.error({ code, stack: error.stack }, explain(error));
      else log[code === 'JET_SESSION_VIOLATION' ? 'warn' : 'debug']({ code }, `a session ended: ${explain(error)}`);
    });
    return session;
  }

  #heed(notice: Notice, multiplexer: Multiplexer): void {
    if (notice.type !== 'punch-offer') return;
    const { puncher } = this.#settings;
    if (puncher && !this.#isDraining) void puncher.answer(multiplexer, notice.address);
    else multiplexer.notify({ type: 'punch-answer' });
  }

  #endIfStranded(multiplexer: Multiplexer): void {
    if (this.#isDraining && !multiplexer.carrier) void multiplexer.close(shuttingDown());
  }
}
