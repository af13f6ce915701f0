// The two ways in which a client and a hop hold each other back: fixed windows, or congestion control.
import type { Clock } from '@wayleave/core';
import { CircuitWindow, RelayCommand, StreamWindow } from '@wayleave/core/tor';
import { CongestionWindow, XoffReceiver, XoffSender } from '@wayleave/core/tor/internal';
import type { CongestionParameters, FlowSignal } from '@wayleave/core/tor/internal';

/** The signals that it gives are to be sent on the stream. */
export interface StreamFlow {
  /** How many cells may be sent now. */
  room(): number;
  sent(cells: number, bytes: number): void;
  /** SENDME, XON or XOFF. */
  take(signal: FlowSignal): void;
  /** For each DATA cell. */
  received(): void;
  /** Data has been handed to the reader, who has left that much. */
  waiting?(unreadBytes: number): FlowSignal[];
  /** The reader has taken everything. */
  drained(): FlowSignal[];
  widen?(): void;
  close?(): void;
}

export interface FlowControl {
  circuit: CircuitWindow | CongestionWindow;
  /** Both ends are ours. */
  widen?(): void;
  /** `wake` is called when time alone has made room. */
  forStream(wake: () => void): StreamFlow;
}

const STREAM_SENDME: FlowSignal = { command: RelayCommand.sendme, data: Buffer.alloc(0) };

export function fixedWindows(acceptsUnprovenSendmes: boolean): FlowControl {
  const circuit = new CircuitWindow(acceptsUnprovenSendmes);
  return {
    circuit,
    widen: () => circuit.widen(),
    forStream() {
      const window = new StreamWindow();
      return {
        room: () => window.room,
        sent: (cells) => void (window.room -= cells),
        take: ({ command }) => (command === RelayCommand.sendme ? window.acknowledge() : undefined),
        received: () => window.received(),
        drained: () => Array<FlowSignal>(window.consumed()).fill(STREAM_SENDME),
        widen: () => window.widen(),
      };
    },
  };
}

export function congestionControl(
  parameters: CongestionParameters,
  side: 'client' | 'exit',
  clock: Clock,
): FlowControl {
  return {
    circuit: new CongestionWindow(parameters, clock),
    forStream(wake) {
      const writing = new XoffReceiver(parameters, side, clock, wake);
      const reading = new XoffSender(parameters.xoff[side]);
      return {
        room: () => writing.room(),
        sent: (cells, bytes) => writing.sent(cells, bytes),
        take: (signal) => writing.take(signal),
        received: () => reading.received(),
        waiting: (unreadBytes) => reading.waiting(unreadBytes),
        drained: () => reading.drained(),
        close: () => writing.close(),
      };
    },
  };
}
