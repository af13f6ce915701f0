import { randomInt } from 'node:crypto';
import { ProtocolError, WayleaveError } from '@wayleave/core';
import { decodeConnected, decodeResolved, encodeResolve, formatFingerprint, RelayCommand } from '@wayleave/core/tor';
import type { HopLayers, RelayMessage, Resolved, TorHop } from '@wayleave/core/tor';
import { Edge, type EdgeOptions } from '../circuit/edge.ts';
import { ClientStream, type StreamSettings } from './client-stream.ts';

const MAX_STREAM_ID = 0xffff;

interface Lookup {
  resolve(answer: Resolved): void;
  reject(error: Error): void;
}

/** The client's conversation with one relay of its circuit: streams and lookups. */
export class ClientHop {
  readonly relay: TorHop;
  readonly layers: HopLayers;
  readonly edge: Edge<ClientStream>;
  readonly #lookups = new Map<number, Lookup>();
  #lastId = randomInt(MAX_STREAM_ID);

  /** `circuit.receive` gets what concerns the circuit as a whole. */
  constructor(relay: TorHop, layers: HopLayers, circuit: Omit<EdgeOptions, 'inbound' | 'outbound'>) {
    this.relay = relay;
    this.layers = layers;
    this.edge = new Edge({
      ...circuit,
      outbound: layers.forward,
      inbound: layers.backward,
      receive: (message) => (message.streamId === 0 ? circuit.receive(message) : this.#receive(message)),
    });
  }

  get identity(): string {
    return `relay ${formatFingerprint(this.relay.fingerprint)}`;
  }

  get isBusy(): boolean {
    return this.edge.streams.size + this.#lookups.size > 0;
  }

  begin(command: number, data: Buffer, settings: StreamSettings): ClientStream {
    const stream = new ClientStream(this.#nextId(), this.edge, settings);
    stream.origin = { identity: this.identity };
    this.edge.streams.set(stream.id, stream);
    this.edge.send({ command, streamId: stream.id, data });
    return stream;
  }

  /** Gives a function that abandons the lookup. */
  lookUp(name: string, lookup: Lookup): () => void {
    const streamId = this.#nextId();
    this.#lookups.set(streamId, lookup);
    this.edge.send({ command: RelayCommand.resolve, streamId, data: encodeResolve(name) });
    return () => void this.#lookups.delete(streamId);
  }

  /** Any relay answers a lookup of an address at once, and that shows the whole path to be alive. */
  ping(): void {
    if (this.#freeIds > 0) this.edge.send({ command: RelayCommand.resolve, streamId: this.#nextId(), data: PING });
  }

  close(error: Error): void {
    this.edge.close(error);
    for (const lookup of this.#lookups.values()) lookup.reject(error);
    this.#lookups.clear();
  }

  get #freeIds(): number {
    return MAX_STREAM_ID - this.edge.streams.size - this.#lookups.size;
  }

  /** In rotation, so that an id comes back only long after its last cell. */
  #nextId(): number {
    if (this.#freeIds === 0) {
      throw new WayleaveError('TOO_MANY_CONNECTIONS', 'the circuit has no stream id left', { fault: 'local' });
    }
    do this.#lastId = (this.#lastId % MAX_STREAM_ID) + 1;
    while (this.edge.streams.has(this.#lastId) || this.#lookups.has(this.#lastId));
    return this.#lastId;
  }

  /** Unknown commands, and answers that come too late, are dropped (6.1). */
  #receive({ command, streamId, data }: RelayMessage): void {
    if (command === RelayCommand.connected) {
      decodeConnected(data);
      return this.edge.streams.get(streamId)?.receiveConnected();
    }
    const lookup = this.#lookups.get(streamId);
    if (command === RelayCommand.resolved) lookup?.resolve(decodeResolved(data));
    else if (command === RelayCommand.end) lookup?.reject(new ProtocolError('ENOTFOUND', 'the exit refuses lookups'));
  }
}

const PING = encodeResolve('127.0.0.1');
