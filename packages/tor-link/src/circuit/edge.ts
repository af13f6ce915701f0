import { decodeEnd, decodeRelayMessage, encodeRelayMessages, frameRelayData } from '@wayleave/core/tor';
import { PAYLOAD_LENGTH, RELAY_DATA_LENGTH, RelayCommand, relayDataLength, RelayField } from '@wayleave/core/tor';
import type { OnionLayer, RelayMessage } from '@wayleave/core/tor';
import type { MemoryBudget } from '../link/memory-budget.ts';
import { notice, noticeIn, type Notice } from './extensions.ts';
import type { FlowControl } from './flow-control.ts';
import { NO_DATA, type StreamCarrier, type TorStream } from './stream.ts';

/** What one stream may send before it is the next one's turn. */
const CELLS_PER_TURN = 500;

/** Room for four zeros and 16 random bytes. */
const QUOTED_CELL_DATA = RELAY_DATA_LENGTH - 20;

// Every edge packages into this, and its cells are copied to a queue before anything else runs.
const scratch = Buffer.allocUnsafeSlow((CELLS_PER_TURN + 1) * PAYLOAD_LENGTH);

export interface EdgeOptions {
  outbound: OnionLayer;
  inbound: OnionLayer;
  budget: MemoryBudget;
  flowControl: FlowControl;
  /** Encrypts and queues stamped payloads, without keeping the buffer. */
  transmit(payloads: Buffer): void;
  /** Whatever is not about flow, padding or an open stream's data or end. */
  receive(message: RelayMessage): void;
  noticed(name: Notice): void;
  /** The last stream has gone. */
  idle?(): void;
  shed(): void;
}

/** One end of the conversation between a client and one hop: its streams, and the window that they share. */
export class Edge<Stream extends TorStream> implements StreamCarrier {
  readonly streams = new Map<number, Stream>();
  readonly budget: MemoryBudget;
  readonly flowControl: FlowControl;
  isGreeted = false;
  readonly #options: EdgeOptions;
  readonly #window: FlowControl['circuit'];
  /** Streams with data to send, in the order of their turns. */
  readonly #ready = new Set<TorStream>();
  readonly #sendmes: RelayMessage[] = [];
  /** The data of consecutive cells for one stream, moved together where the cells were. */
  #run: { stream: Stream; bytes: Buffer; start: number; end: number; nextCell: number } | undefined;
  #packaging = false;
  #closed = false;

  constructor(options: EdgeOptions) {
    this.#options = options;
    this.budget = options.budget;
    this.flowControl = options.flowControl;
    this.#window = options.flowControl.circuit;
  }

  send(...messages: RelayMessage[]): void {
    if (this.#closed) return;
    const payloads = encodeRelayMessages(messages);
    for (let at = 0; at < payloads.length; at += PAYLOAD_LENGTH) this.#options.outbound.stamp(payloads, at);
    this.#options.transmit(payloads);
  }

  tell(name: Notice): void {
    this.send(notice(name));
  }

  /** Takes a recognized cell. Call `settle` after the last of a read. */
  receive(payloads: Buffer, offset: number): void {
    if (this.#closed) return;
    if (payloads[offset] === RelayCommand.data) return this.#receiveData(payloads, offset);
    this.#deliver();
    const message = decodeRelayMessage(payloads, offset);
    const stream = this.streams.get(message.streamId);
    switch (message.command) {
      case RelayCommand.sendme:
      case RelayCommand.xon:
      case RelayCommand.xoff:
        if (message.streamId === 0 && message.command === RelayCommand.sendme) this.#window.acknowledge(message.data);
        stream?.flow.take(message);
        if (stream?.unsent.length) this.#ready.add(stream);
        return;
      case RelayCommand.drop: {
        const name = noticeIn(message);
        if (name === 'hello' && !this.isGreeted) this.#agree();
        if (!name || !this.isGreeted) return;
        return name === 'fin' ? stream?.receiveFin() : this.#options.noticed(name);
      }
      case RelayCommand.end:
        return stream ? stream.receiveEnd(decodeEnd(message.data)) : this.#options.receive(message);
      default:
        return this.#options.receive(message);
    }
  }

  /** Does once for a whole read what its cells call for. */
  settle(): void {
    if (this.#sendmes.length > 0) this.send(...this.#sendmes.splice(0));
    this.#deliver();
    this.#package();
  }

  wake(stream: TorStream): void {
    this.#ready.add(stream);
    this.#package();
  }

  forget(stream: TorStream): void {
    this.streams.delete(stream.id);
    this.#ready.delete(stream);
    if (this.streams.size === 0 && !this.#closed) this.#options.idle?.();
  }

  shed(): void {
    this.#options.shed();
  }

  close(error: Error): void {
    this.#closed = true;
    this.#run = undefined;
    for (const stream of this.streams.values()) stream.broken(error);
  }

  #agree(): void {
    this.isGreeted = true;
    this.flowControl.widen?.();
    for (const stream of this.streams.values()) stream.flow.widen?.();
  }

  #receiveData(payloads: Buffer, offset: number): void {
    const sendme = this.#window.received(this.#options.inbound);
    if (sendme) this.#sendmes.push({ command: RelayCommand.sendme, streamId: 0, data: sendme });
    const length = relayDataLength(payloads, offset);
    const stream = this.streams.get(payloads.readUInt16BE(offset + RelayField.streamId));
    if (!stream) return;
    stream.flow.received();
    let run = this.#run;
    if (run?.stream !== stream || run.bytes !== payloads || run.nextCell !== offset) {
      this.#deliver();
      run = this.#run = { stream, bytes: payloads, start: offset, end: offset, nextCell: offset };
    }
    payloads.copyWithin(run.end, offset + RelayField.data, offset + RelayField.data + length);
    run.end += length;
    run.nextCell += PAYLOAD_LENGTH;
  }

  #deliver(): void {
    const run = this.#run;
    this.#run = undefined;
    if (run && !run.stream.destroyed) run.stream.receiveData(run.bytes.subarray(run.start, run.end));
  }

  #package(): void {
    if (this.#packaging) return;
    this.#packaging = true;
    try {
      for (const stream of this.#ready) {
        if (this.#window.room === 0) break;
        this.#ready.delete(stream);
        const cells = stream.unsent.length > 0 ? Math.min(this.#window.room, stream.flow.room(), CELLS_PER_TURN) : 0;
        if (cells === 0) continue;
        const taken = this.#packageCells(stream, cells);
        if (taken < stream.unsent.length) this.#ready.add(stream);
        if (stream.unsent !== NO_DATA) stream.sent(taken);
      }
    } finally {
      this.#packaging = false;
    }
  }

  /** Says how many bytes went. */
  #packageCells(stream: TorStream, maxCells: number): number {
    const { outbound } = this.#options;
    const data = stream.unsent.subarray(0, maxCells * RELAY_DATA_LENGTH);
    // The data is copied once, to the far end, and then moves forward a cell at a time without being overtaken.
    const start = scratch.length - data.length;
    scratch.set(data, start);
    let from = start;
    let offset = 0;
    for (; from < scratch.length && offset < maxCells * PAYLOAD_LENGTH; offset += PAYLOAD_LENGTH) {
      const length = Math.min(this.#window.nextIsQuoted ? QUOTED_CELL_DATA : RELAY_DATA_LENGTH, scratch.length - from);
      scratch.copyWithin(offset + RelayField.data, from, from + length);
      from += length;
      frameRelayData(scratch, offset, RelayCommand.data, stream.id, length);
      outbound.stamp(scratch, offset);
      this.#window.sent(outbound);
    }
    stream.flow.sent(offset / PAYLOAD_LENGTH, from - start);
    this.#options.transmit(scratch.subarray(0, offset));
    return from - start;
  }
}
