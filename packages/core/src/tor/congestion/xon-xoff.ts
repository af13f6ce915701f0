// A stream's flow control on a circuit with congestion control (proposal 324, section 4).
import type { Clock } from '../../clock.ts';
import { ProtocolError } from '../../errors.ts';
import { RELAY_DATA_LENGTH, type RelayMessage } from '../circuit/relay-cell.ts';
import { RelayCommand } from '../constants.ts';
import { TokenBucket } from '../token-bucket.ts';
import { join, malformed, readerOf, u32, u8 } from '../wire.ts';
import { MAX_WINDOW, type CongestionParameters } from './parameters.ts';

/** A message about one stream's flow. */
export type FlowSignal = Omit<RelayMessage, 'streamId'>;

const XOFF: FlowSignal = { command: RelayCommand.xoff, data: u8(0) };
/** With no advice on the rate: the reader stops the stream again if it must. */
const XON: FlowSignal = { command: RelayCommand.xon, data: join(u8(0), u32(0)) };

/** Nearly empty cells take more memory than their bytes show, so their number calls for XOFF too. */
const MAX_UNREAD_CELLS = 10_000;

/** A window may be under way when XOFF arrives, and tor's can be larger than ours. */
const MAX_CELLS_AFTER_XOFF = 2 * MAX_WINDOW;

/** The exit's consensus may differ from ours, so this share of the data that a signal should follow will do. */
const JUSTIFYING_SHARE = 1 / 4;

/** What an advised rate lets out at once, in seconds. */
const BURST_SECONDS = 0.1;

const breach = (message: string): ProtocolError => new ProtocolError('TOR_BAD_FLOW_CONTROL', message);

/** The rate that an XON advises, in bytes a second. 0 is no limit. */
function decodeXon(data: Buffer): number {
  const reader = readerOf(data, 'the XON cell');
  if (reader.u8() !== 0) throw malformed('the version of the XON cell');
  return reader.u32be() * 1000;
}

/** The reading half: it says when the other end must stop, and when it may go on. */
export class XoffSender {
  readonly #limitBytes: number;
  #isStopped = false;
  /** Since the reader last had everything, or since XOFF. */
  #cells = 0;

  constructor(limitCells: number) {
    this.#limitBytes = limitCells * RELAY_DATA_LENGTH;
  }

  /** For each DATA cell. */
  received(): void {
    if (++this.#cells <= MAX_CELLS_AFTER_XOFF || !this.#isStopped) return;
    throw new ProtocolError('TOR_WINDOW_OVERRUN', 'data kept coming long after XOFF');
  }

  /** After data has been handed to the reader, with what it has not taken. */
  waiting(unreadBytes: number): FlowSignal[] {
    const isTooMuch = unreadBytes > this.#limitBytes || (unreadBytes > 0 && this.#cells > MAX_UNREAD_CELLS);
    if (this.#isStopped || !isTooMuch) return [];
    this.#isStopped = true;
    this.#cells = 0;
    return [XOFF];
  }

  /** The reader has taken everything. */
  drained(): FlowSignal[] {
    const wasStopped = this.#isStopped;
    this.#isStopped = false;
    this.#cells = 0;
    return wasStopped ? [XON] : [];
  }
}

/** The writing half: it stops at XOFF, and keeps to the rate that XON advises. */
export class XoffReceiver {
  readonly #clock: Clock;
  readonly #wake: () => void;
  /** The cells that justify one signal. A client checks them, since needless cells could mark its circuit. */
  readonly #cost: { xoff: number; xon: number };
  readonly #credit = { xoff: 0, xon: 0 };
  #isStopped = false;
  #pace: TokenBucket | undefined;

  /** `wake` is called when time alone has made room. */
  constructor({ xoff, xonInterval }: CongestionParameters, side: 'client' | 'exit', clock: Clock, wake: () => void) {
    const share = side === 'client' ? JUSTIFYING_SHARE : 0;
    this.#cost = { xoff: xoff.exit * share, xon: Math.min(xoff.exit, xonInterval) * share };
    this.#clock = clock;
    this.#wake = wake;
  }

  /** How many cells may be sent now. */
  room(): number {
    if (this.#isStopped) return 0;
    const bytes = this.#pace?.available ?? Infinity;
    if (bytes <= 0) this.#pace?.wait(this.#wake);
    return Math.max(Math.ceil(bytes / RELAY_DATA_LENGTH), 0);
  }

  sent(cells: number, bytes: number): void {
    this.#credit.xoff += cells;
    this.#credit.xon += cells;
    this.#pace?.spend(bytes);
  }

  take({ command, data }: FlowSignal): void {
    if (command === RelayCommand.sendme) throw breach('a stream SENDME came on a circuit with congestion control');
    const kind = command === RelayCommand.xoff ? 'xoff' : 'xon';
    if (kind === 'xoff' && this.#isStopped) throw breach('a second XOFF came without an XON');
    this.#credit[kind] -= this.#cost[kind];
    if (this.#credit[kind] < 0) throw breach(`more ${kind.toUpperCase()}s came than the data sent can explain`);
    const rate = kind === 'xon' ? decodeXon(data) : 0;
    this.close();
    this.#isStopped = kind === 'xoff';
    this.#pace = rate > 0 ? new TokenBucket(rate, rate * BURST_SECONDS, this.#clock) : undefined;
  }

  close(): void {
    this.#pace?.cancel(this.#wake);
  }
}
