import { every, ProtocolError, type Clock, type Timer } from '@wayleave/core';
import { encodeResolved, RelayCommand, type RelayMessage } from '@wayleave/core/tor';
import type { Session, SessionTable } from '@wayleave/net';
import { Edge, type EdgeOptions } from '../circuit/edge.ts';
import { WATCH_INTERVAL_MS } from '../client/circuit-watch.ts';
import { ExitStream, type StreamSource } from './exit-stream.ts';
import type { Exit } from './exit.ts';

/** In watch intervals. Our client sends something in every second one while it has a stream. */
const SILENT_LIMIT = 6;

export interface StreamServices {
  clock: Clock;
  streams: SessionTable;
  exit: Exit;
  directory(stream: ExitStream, session: Session): Promise<void>;
}

interface RelayEdgeOptions extends Omit<EdgeOptions, 'noticed' | 'idle'>, StreamSource {
  failed(error: unknown): void;
  silent(afterMs: number): void;
}

/** What a relay does for the client of one circuit, apart from extending it: streams and lookups. */
export class RelayEdge {
  readonly edge: Edge<ExitStream>;
  heard = false;
  readonly #services: StreamServices;
  readonly #options: RelayEdgeOptions;
  #greeted = false;
  #leaving = false;
  #watch: Timer | undefined;

  constructor(services: StreamServices, options: RelayEdgeOptions) {
    this.#services = services;
    this.#options = options;
    this.edge = new Edge({
      ...options,
      receive: (message) => (message.streamId === 0 ? options.receive(message) : this.#receive(message)),
      noticed: (name) => name === 'hello' && this.#greet(),
      idle: () => this.#stopWatch(),
    });
  }

  /** Asks a client of ours to close the circuit once it is done with it. */
  leave(): void {
    if (this.#greeted && !this.#leaving) this.edge.tell('leaving');
    this.#leaving = true;
  }

  close(error: Error): void {
    this.#stopWatch();
    this.edge.close(error);
  }

  #greet(): void {
    if (this.#greeted) return;
    this.#greeted = true;
    this.edge.tell('hello');
    if (this.#leaving) this.edge.tell('leaving');
  }

  /** Unknown commands are dropped (6.1). */
  #receive({ command, streamId, data }: RelayMessage): void {
    const { exit } = this.#services;
    const { client } = this.#options;
    if (command === RelayCommand.resolve) {
      const lookup = this.#options.isFirstHop
        ? Promise.resolve({ error: 'permanent' } as const)
        : exit.resolve(data, client);
      lookup
        .then((found) => this.edge.send({ command: RelayCommand.resolved, streamId, data: encodeResolved(found) }))
        .catch((error: unknown) => this.#options.failed(error));
    } else if (command === RelayCommand.beginDir) {
      this.#open(streamId, 'directory', (stream, session) => this.#services.directory(stream, session));
    } else if (command === RelayCommand.begin) {
      this.#open(streamId, 'exit', (stream, session) => {
        if (this.#options.isFirstHop) throw new ProtocolError('TOR_SINGLE_HOP', 'an exit from a first hop is refused');
        return exit.connect(stream, session, data, client);
      });
    }
  }

  #open(id: number, kind: string, serve: (stream: ExitStream, session: Session) => Promise<void>): void {
    if (this.edge.streams.has(id)) throw new ProtocolError('TOR_UNEXPECTED_CELL', 'a stream id is in use already');
    const stream = new ExitStream(id, this.edge, this.#options);
    this.edge.streams.set(id, stream);
    if (this.#greeted) this.#watch ??= this.#watchClient();
    const begin = (session: Session): Promise<void> => {
      session.details = { stream: kind };
      return serve(stream, session);
    };
    this.#services.streams.serve(stream, begin, { client: this.#options.client, part: this });
  }

  #watchClient(): Timer {
    let silent = 0;
    return every(this.#services.clock, WATCH_INTERVAL_MS, () => {
      silent = this.heard ? 0 : silent + 1;
      this.heard = false;
      if (silent >= SILENT_LIMIT) this.#options.silent(SILENT_LIMIT * WATCH_INTERVAL_MS);
    });
  }

  #stopWatch(): void {
    this.#watch?.cancel();
    this.#watch = undefined;
  }
}
