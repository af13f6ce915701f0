import { withJoined } from '@wayleave/core/rpch';
import { LayeredConnection, type Connection } from '@wayleave/net';
import { VirtualConnection } from './virtual-connection.ts';

const NO_BYTES = Buffer.alloc(0);

type Callback = (error?: Error | null) => void;

/** A layer over a stream of RPC PDUs, of either dialect, that borrows bytes both ways instead of copying them. */
export abstract class RpcLayer extends LayeredConnection {
  constructor(below: Connection) {
    super(below, { borrows: true });
    if (below instanceof VirtualConnection) below.onBorrowed = (runs) => this.receiveAll(runs);
  }

  /** Takes all that one read held. */
  protected abstract receiveAll(chunks: readonly Buffer[]): void;

  protected receive(chunk: Buffer): void {
    this.receiveAll([chunk]);
  }

  protected override sendBorrowed(borrowed: Buffer, callback: Callback): void {
    const { below } = this;
    if (!(below instanceof VirtualConnection) || below.writableLength > 0)
      return super.sendBorrowed(borrowed, callback);
    // An idle virtual connection handles a write at once, and copies what has to wait.
    below.write(borrowed);
    if (below.writableLength === 0) callback();
    else below.write(NO_BYTES, callback);
  }
}

class Unchanged extends RpcLayer {
  protected receiveAll(chunks: readonly Buffer[]): void {
    withJoined(chunks, (bytes) => this.deliverBorrowed(bytes));
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.sendBorrowed(chunk, callback);
  }
}

/** The same stream of PDUs, in a form that the pump can lend its buffer to. */
export function forPump(connection: Connection): Connection {
  return connection instanceof VirtualConnection ? new Unchanged(connection) : connection;
}
