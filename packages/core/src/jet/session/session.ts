import type { Clock, Timer } from '../../clock.ts';
import { toError, WayleaveError } from '../../errors.ts';
import { copyOf, viewOf, type Lent } from '../../lending.ts';
import { JetRefusal, knownRefusal } from '../refusal.ts';
import { encodeCode, encodeFrame, encodeNumbers, FrameReader, isNumbered, violation, type Frame } from './frames.ts';
import { Liveness } from './liveness.ts';
import { MOST_IN_FLIGHT } from './path-window.ts';
import { ReceiveWindow, WindowBudget } from './receive-window.ts';
import { Scheduler } from './scheduler.ts';
import { SendLog } from './send-log.ts';
import { SessionStream, type StreamHost } from './stream.ts';

export const DEFAULT_RESUME_TIMEOUT_MS = 120_000;
const DEFAULT_KEEP_ALIVE_MS = 15_000;
const LEAST_KEEP_ALIVE_MS = 10;
const MAX_STREAMS = 16_384;
const LAST_STREAM_ID = 2 ** 32 - 1;
/** Frames other than data do not wait for the window, so a peer that acknowledges nothing needs a limit of its own. */
export const MAX_UNACKNOWLEDGED = MOST_IN_FLIGHT + 16 * 1024 * 1024;
const ACK_DELAY_MS = 20;
const ACK_AT_BYTES = 8 * 1024;

export interface SessionEvents {
  /** `take` has something. */
  wake(): void;
  /** The client opened a stream. Give it its `events`, or reset it. */
  stream(stream: SessionStream, request: Buffer): void;
  notice(message: Buffer): void;
  /** The peer has spoken on this carrier, so older ones are needless. */
  confirmed(carrier: Carrier): void;
  /** The carrier in use is slow to answer. */
  doubt(): void;
  /** The carrier in use has been silent too long: break and detach it. */
  dead(): void;
  /** The last stream has gone. */
  idle(): void;
  /** Send what `take` still has, and close every carrier. */
  closed(error: Error): void;
}

export interface SessionSettings {
  /** Only the client opens streams. */
  side: 'client' | 'service';
  clock: Clock;
  /** How long it lasts with no carrier. The shorter of the two peers' counts. */
  resumeTimeoutMs?: number | undefined;
  /** The service's counts for both peers. With 0, an idle carrier is never pinged and a silent one never given up. */
  keepAliveMs?: number | undefined;
  windowBudget?: number | undefined;
}

/** The receiving end of one carrier. */
export class Carrier {
  readonly reader = new FrameReader();
  /** The number of the next numbered frame on it. */
  next: number | undefined;
  confirmed = false;
}

/**
 * Many streams over a succession of carriers. Numbered frames are kept until acknowledged and sent again on each new
 * carrier, and the receiver drops those it has had. So any carrier can be cut at any byte, and two can overlap.
 */
export class SessionMachine {
  /** Why it ended. */
  error: Error | undefined;
  resumeTimeoutMs: number;
  readonly #settings: SessionSettings;
  readonly #events: SessionEvents;
  readonly #streams = new Map<number, SessionStream>();
  readonly #log = new SendLog();
  readonly #scheduler = new Scheduler();
  readonly #budget: WindowBudget;
  readonly #liveness: Liveness;
  /** The last is the one that sends. */
  #carriers: Carrier[] = [];
  #unnumbered: Buffer[] = [];
  #awaited: { count: number; callback: () => void }[] = [];
  #lastStreamId = 0;
  #received = 0;
  #receivedAt = 0;
  /** Of what has come since our last acknowledgement. */
  #owedBytes = 0;
  #ackIsDue = false;
  #ackTimer: Timer | undefined;
  #resumeTimer: Timer | undefined;

  constructor(settings: SessionSettings, events: SessionEvents) {
    this.#settings = settings;
    this.#events = events;
    this.resumeTimeoutMs = settings.resumeTimeoutMs ?? DEFAULT_RESUME_TIMEOUT_MS;
    this.#budget = new WindowBudget(settings.windowBudget);
    const ping = (): void => this.#sendUnnumbered(encodeFrame('ping'));
    const [doubt, dead] = [() => events.doubt(), () => events.dead()];
    this.#liveness = new Liveness(settings.clock, (settings.keepAliveMs ?? DEFAULT_KEEP_ALIVE_MS) || Infinity, {
      ping,
      doubt,
      dead,
    });
  }

  get streams(): number {
    return this.#streams.size;
  }

  get hasRoom(): boolean {
    return !this.error && this.#streams.size < MAX_STREAMS && this.#lastStreamId < LAST_STREAM_ID;
  }

  get inDoubt(): boolean {
    return this.#liveness.inDoubt;
  }

  get roundTripMs(): number {
    return this.#log.path.roundTripMs;
  }

  /** What it keeps for sending again. */
  get heldBytes(): number {
    return this.#log.heldBytes;
  }

  open(request: Buffer): SessionStream {
    if (!this.hasRoom) throw this.error ?? new JetRefusal('JET_BUSY');
    const frame = encodeFrame('open', this.#lastStreamId + 1, request);
    const stream = this.#addStream();
    this.#send(frame);
    stream.grantHeadStart();
    return stream;
  }

  /** A message for the peer itself, in order with the streams. */
  notify(message: Buffer): void {
    this.#send(encodeFrame('notice', 0, message));
  }

  /** From now on `take` is for this carrier. Earlier ones are still read. */
  attach(): Carrier {
    const carrier = new Carrier();
    if (this.error) return carrier;
    // Each new carrier puts off the verdict on the silent one, and may never answer either.
    if (this.#carriers.length > 0 && this.inDoubt && this.resumeTimeoutMs > 0) this.#awaitPeer();
    this.#carriers.push(carrier);
    this.#sendOnNewest();
    return carrier;
  }

  /** `cause` is what the streams hear if the session cannot wait for another. */
  detach(carrier: Carrier, cause: Error): void {
    if (!this.#carriers.includes(carrier)) return;
    const wasSending = carrier === this.#carriers.at(-1);
    this.#carriers = this.#carriers.filter((each) => each !== carrier);
    if (this.#carriers.length > 0) return wasSending ? this.#sendOnNewest() : undefined;
    this.#liveness.stop();
    if (this.resumeTimeoutMs === 0) return this.close(cause);
    this.#awaitPeer(cause);
  }

  /** A peer that breaks the rules ends the session. */
  receive(carrier: Carrier, chunk: Lent): void {
    const before = this.#received;
    try {
      carrier.reader.read(chunk, (frame) => this.#carriers.includes(carrier) && this.#handle(carrier, frame));
    } catch (error) {
      return this.close(toError(error));
    }
    if (carrier.confirmed && this.#carriers.includes(carrier)) {
      this.#resumeTimer?.cancel();
      this.#resumeTimer = undefined;
    }
    if (carrier !== this.#carriers.at(-1)) return;
    this.#liveness.heard({ data: this.#received > before, stillWaiting: this.#log.path.inFlight > 0 });
  }

  /** What to write to the newest carrier: about `room` bytes at most, good until the next `receive`. */
  take(room: number): Lent[] {
    const output = this.#unnumbered;
    this.#unnumbered = [];
    if (this.#carriers.length === 0) return output;
    const now = this.#settings.clock.now();
    let size = 0;
    while (size < room && !this.error && (this.#log.hasUnsent || this.#scheduler.giveTurn(this.#log.path, now))) {
      size += this.#log.sendNext(output, now);
    }
    if (size > 0 && !this.error) this.#liveness.asked();
    if (this.#ackIsDue || (size > 0 && this.#owedBytes > 0)) output.unshift(this.#acknowledgement());
    return output;
  }

  /** Ends the session and breaks its streams. The peer hears the code, if it is a refusal's. */
  close(error: Error): void {
    if (this.error) return;
    this.error = error;
    this.#unnumbered = [this.#acknowledgement(), encodeCode('close', 0, error instanceof JetRefusal ? error.code : '')];
    this.#carriers = [];
    this.#awaited = [];
    this.#liveness.stop();
    this.#resumeTimer?.cancel();
    this.#ackTimer?.cancel();
    for (const stream of this.#streams.values()) stream.break(error);
    this.#events.closed(error);
  }

  #awaitPeer(cause?: Error): void {
    this.#resumeTimer ??= this.#settings.clock.after(this.resumeTimeoutMs, () => {
      const message = `the other peer was out of reach for ${this.resumeTimeoutMs / 1000} s`;
      const hint = 'check the relay and the other peer, or raise --resume-timeout on both';
      this.close(new WayleaveError('JET_RESUME_TIMEOUT', message, { fault: 'network', hint, cause }));
    });
  }

  #sendOnNewest(): void {
    this.#log.rewind();
    this.#unnumbered = [encodeNumbers('settings', 0, [this.resumeTimeoutMs, 4], [this.#liveness.intervalMs, 4])];
    this.#liveness.heard({ stillWaiting: true });
    this.#sendUnnumbered(encodeFrame('ping'));
    this.#acknowledgeNow();
  }

  #handle(carrier: Carrier, frame: Frame): void {
    const { kind } = frame;
    const payload = viewOf(frame.payload);
    if (kind === 'close') return this.close(knownRefusal(payload.toString('latin1')) ?? closedByPeer());
    if (kind === 'ping') return this.#acknowledgeNow();
    if (kind === 'ack') return this.#takeAck(payload.readUIntBE(0, 6), payload.readUInt16BE(6));
    if (kind === 'settings') return this.#takeSettings(carrier, payload.readUInt32BE(0), payload.readUInt32BE(4));
    if (!isNumbered(kind)) return void (carrier.next = payload.readUIntBE(0, 6));

    if (carrier.next === undefined || carrier.next > this.#received) throw violation('it left out a frame');
    const isNew = carrier.next++ === this.#received;
    if (isNew) this.#received++;
    this.#owe(frame);
    if (!isNew) return;
    if (kind === 'notice') return this.#events.notice(copyOf(payload));
    if (kind === 'open') return this.#takeOpen(frame);
    if (frame.stream === 0 || frame.stream > this.#lastStreamId) throw violation('it used a stream never opened');
    this.#streams.get(frame.stream)?.receive(frame);
  }

  #takeSettings(carrier: Carrier, resumeTimeoutMs: number, keepAliveMs: number): void {
    this.resumeTimeoutMs = Math.min(this.resumeTimeoutMs, resumeTimeoutMs);
    if (this.#settings.side === 'client') this.#liveness.intervalMs = Math.max(keepAliveMs, LEAST_KEEP_ALIVE_MS);
    if (carrier.confirmed) return;
    carrier.confirmed = true;
    this.#events.confirmed(carrier);
  }

  #takeOpen({ stream: id, payload }: Frame): void {
    if (this.#settings.side === 'client' || id !== this.#lastStreamId + 1)
      throw violation('it opened the wrong stream');
    const stream = this.#addStream();
    if (this.#streams.size > MAX_STREAMS) return stream.reset('JET_BUSY');
    this.#events.stream(stream, copyOf(payload));
    if (this.#streams.has(id)) stream.grantHeadStart();
  }

  #takeAck(count: number, heldMs: number): void {
    this.#log.acknowledge(count, heldMs, this.#settings.clock.now());
    this.#liveness.roundTripMs = this.#log.path.latestRoundTripMs;
    while ((this.#awaited[0]?.count ?? Infinity) <= count) this.#awaited.shift()?.callback();
    this.#events.wake();
  }

  /** A stream's end is answered at once, since its sender waits for that. */
  #owe({ kind, payload }: Frame): void {
    const { clock } = this.#settings;
    this.#receivedAt = clock.now();
    this.#owedBytes += payload.length + 128;
    if (kind === 'end' || this.#owedBytes >= ACK_AT_BYTES) return this.#acknowledgeNow();
    this.#ackTimer ??= clock.after(ACK_DELAY_MS, () => {
      this.#ackTimer = undefined;
      if (this.#owedBytes > 0) this.#acknowledgeNow();
    });
  }

  #acknowledgeNow(): void {
    this.#ackIsDue = true;
    this.#events.wake();
  }

  #acknowledgement(): Buffer {
    [this.#ackIsDue, this.#owedBytes] = [false, 0];
    return encodeNumbers('ack', 0, [this.#received, 6], [this.#settings.clock.now() - this.#receivedAt, 2]);
  }

  #sendUnnumbered(frame: Buffer): void {
    this.#unnumbered.push(frame);
    this.#events.wake();
  }

  #send(frame: Buffer, block?: Buffer): number {
    if (this.error) return Infinity;
    this.#log.add(frame, block);
    if (this.#log.heldBytes > MAX_UNACKNOWLEDGED) this.close(violation('it acknowledges nothing'));
    else this.#events.wake();
    return this.#log.added;
  }

  #addStream(): SessionStream {
    const stream = new SessionStream(++this.#lastStreamId, this.#host, new ReceiveWindow(this.#budget));
    this.#streams.set(stream.id, stream);
    return stream;
  }

  readonly #host: StreamHost = {
    send: (frame, block) => this.#send(frame, block),
    freeTurn: () => (this.error ? 0 : this.#scheduler.freeTurn(this.#log.path, this.#log.unsentBytes)),
    whenAcknowledged: (count, callback) => void this.#awaited.push({ count, callback }),
    creditFor: (window, bytes) => window.read(bytes, this.roundTripMs, this.#settings.clock.now()),
    schedule: (stream) => {
      this.#scheduler.add(stream, this.#settings.clock.now());
      this.#events.wake();
    },
    forget: (stream) => {
      this.#scheduler.remove(stream);
      if (this.#streams.delete(stream.id) && this.#streams.size === 0 && !this.error) this.#events.idle();
    },
  };
}

function closedByPeer(): WayleaveError {
  return new WayleaveError('ECONNRESET', 'the other peer ended the session', { fault: 'network' });
}
