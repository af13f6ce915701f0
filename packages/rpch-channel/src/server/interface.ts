import type { Syntax } from '@wayleave/core/rpch';
import type { Origin } from '@wayleave/net';

export interface CallContext {
  /** Who logged in on this connection, as the users file names them in lower case. */
  readonly user: string | undefined;
  /** Aborted when the client has gone, or can make no more calls. */
  readonly signal: AbortSignal;
  /** This client's context handles for this interface. */
  readonly handles: {
    /** Gives the 20 bytes to put in the response. `rundown` is called if the client goes away without closing it. */
    open(value: unknown, rundown?: () => void): Buffer;
    /** The value behind the handle that `bytes` start with. An unknown handle is a fault. */
    get(bytes: Buffer): unknown;
    /** Forgets a handle, and gives the null handle to put in the response. */
    close(bytes: Buffer): Buffer;
  };
  /** Sends the next part of the response now. What the operation returns is the last part. */
  send(part: Buffer): Promise<void>;
}

/** Takes a request's NDR stub data and gives the response's. Throw an `RpcFault` to send a fault. */
export type Operation = (input: Buffer, client: Origin, call: CallContext) => Buffer | Promise<Buffer>;

export interface RpcInterface extends Syntax {
  /** By operation number. */
  operations: readonly (Operation | undefined)[];
  /** A client's calls start in the order they came, but do not wait for each other. */
  concurrent?: boolean | undefined;
  /** Calls from a client that has not logged in get the fault `accessDenied`. */
  requiresLogin?: boolean | undefined;
}
