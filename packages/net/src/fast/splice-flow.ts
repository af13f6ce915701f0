import { WayleaveError } from '@wayleave/core';
import type { FlowObserver, Splice } from '@wayleave/splice';
import type { Connection } from '../connection.ts';
import { isFastSocket, type FastSocket } from './fast-socket.ts';
import { spliceAddon } from './probe.ts';
import { descriptorOf, hasSeenEnd, markEnded, markShutDown, stopReading } from './socket-internals.ts';

/** What the pump does for a direction whose bytes the kernel moves. */
export interface SplicedFlow {
  count(bytes: number): void;
  passEnd(): void;
}

/** Has the kernel move all that `from` has yet to give. False unless the addon runs and both are plain sockets. */
export function spliceFlow(from: Connection, to: Connection, flow: SplicedFlow): boolean {
  if (!isFastSocket(from) || !isFastSocket(to) || hasSeenEnd(from)) return false;
  const splice = spliceAddon();
  if (!splice) return false;
  stopReading(from);
  while (from.readableLength > 0) {
    const chunk = from.read() as Buffer;
    flow.count(chunk.length);
    to.write(chunk);
  }
  const carrier = new Carrier(from, to, flow);
  // The kernel must not overtake what Node has yet to write.
  if (to.writableLength === 0) carrier.start(splice);
  else to.write('', () => carrier.start(splice));
  return true;
}

class Carrier implements FlowObserver {
  readonly #from: FastSocket;
  readonly #to: FastSocket;
  readonly #flow: SplicedFlow;

  constructor(from: FastSocket, to: FastSocket, flow: SplicedFlow) {
    this.#from = from;
    this.#to = to;
    this.#flow = flow;
  }

  start(splice: Splice): void {
    const [from, to] = [this.#from, this.#to];
    if (from.destroyed || to.destroyed) return;
    const source = descriptorOf(from);
    from.bypass.stopOutflow = to.bypass.stopInflow = () => {
      from.bypass.stopOutflow = to.bypass.stopInflow = undefined;
      splice.stop(source);
    };
    splice.carry(source, descriptorOf(to), this);
  }

  moved(bytes: number): void {
    this.#flow.count(bytes);
    this.#from.bypass.read += bytes;
    this.#to.bypass.written += bytes;
  }

  ended(): void {
    markShutDown(this.#to);
    this.#flow.passEnd();
    markEnded(this.#from);
  }

  failed(code: string, during: 'read' | 'write'): void {
    const side = during === 'read' ? this.#from : this.#to;
    side.destroy(new WayleaveError(code, `${during} ${code}`, { fault: 'network' }));
  }
}
