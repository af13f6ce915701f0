import type { Traffic } from '../pump/pump.ts';
import { Roster } from './roster.ts';
import type { Session } from './session.ts';

export interface Reading {
  kind: 'counter' | 'gauge';
  help: string;
  read(): number;
}

/** The live figures of one process, for metrics and `status`. They are plain numbers until somebody asks. */
export class Monitor {
  /** Failures by error code. Codes are ours or the system's, never text from the network. */
  readonly errors = new Map<string, number>();
  /** A role's own figures, by metric name without the `wayleave_` prefix. */
  readonly readings = new Map<string, Reading>();
  readonly #sessions = new Roster<Session>();
  #accepted = 0;
  readonly #finished: Traffic = { received: 0, sent: 0 };

  get sessions(): Iterable<Session> & { readonly size: number } {
    return this.#sessions;
  }

  get accepted(): number {
    return this.#accepted;
  }

  /** Of all sessions, past and present. */
  get traffic(): Traffic {
    const total = { ...this.#finished };
    for (const session of this.sessions) add(total, session.traffic);
    return total;
  }

  /**
   * Gives the function to call once it has closed.
   * @internal
   */
  opened(session: Session): () => void {
    this.#accepted++;
    const place = this.#sessions.add(session);
    return () => {
      this.#sessions.remove(place);
      add(this.#finished, session.traffic);
    };
  }

  failed(code: string): void {
    this.errors.set(code, (this.errors.get(code) ?? 0) + 1);
  }

  gauge(name: string, help: string, read: () => number): void {
    this.readings.set(name, { kind: 'gauge', help, read });
  }

  counter(name: string, help: string, read: () => number): void {
    this.readings.set(name, { kind: 'counter', help, read });
  }
}

function add(total: Traffic, { received, sent }: Traffic): void {
  total.received += received;
  total.sent += sent;
}
