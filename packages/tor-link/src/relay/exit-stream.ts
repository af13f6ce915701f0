import { EndReason, encodeConnected, RelayCommand, type End } from '@wayleave/core/tor';
import { notice } from '../circuit/extensions.ts';
import { endReasonFor, streamEnded } from '../circuit/reasons.ts';
import { TorStream, type StreamCarrier } from '../circuit/stream.ts';

/** Where a circuit comes from. */
export interface StreamSource {
  /** True when the client itself is at the other end of the link. */
  isFirstHop: boolean;
  /** That of the link. */
  client: string;
}

/** A relay's end of a stream. Data that comes before it is connected waits in it (6.2). */
export class ExitStream extends TorStream {
  readonly source: StreamSource;
  /** For END, if the exit policy refuses the target. */
  refusedIp: string | undefined;
  #finSent = false;

  constructor(id: number, carrier: StreamCarrier, source: StreamSource) {
    super(id, carrier);
    this.source = source;
  }

  confirm(ip?: string): void {
    if (!this.detached)
      this.carrier.send({ command: RelayCommand.connected, streamId: this.id, data: encodeConnected(ip) });
  }

  receiveFin(): void {
    this.endInput();
    if (this.#finSent) this.sendEnd({ reason: EndReason.done });
  }

  receiveEnd(end: End): void {
    // tor's client says MISC however a stream ends, so only from ours does that mean a break.
    const clean = end.reason === EndReason.done || (end.reason === EndReason.misc && !this.carrier.isGreeted);
    if (!clean) return this.broken(streamEnded(end));
    this.detach();
    this.endInput();
  }

  override _final(callback: () => void): void {
    this.#finSent = this.carrier.isGreeted && !this.inputEnded;
    if (this.#finSent) this.carrier.send(notice('fin', this.id));
    else {
      this.sendEnd({ reason: EndReason.done });
      this.endInput();
    }
    callback();
  }

  protected endFor(error: Error | null): End {
    return { reason: error ? endReasonFor(error) : EndReason.misc, ip: this.refusedIp };
  }
}
