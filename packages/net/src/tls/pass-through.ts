import { LayeredConnection } from '../layered-connection.ts';

/** Hides a socket from Node's TLS, which would read its handle directly and take some resets for a clean end. */
export class PassThrough extends LayeredConnection {
  protected receive(chunk: Buffer): void {
    this.deliver(chunk);
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: (error?: Error | null) => void): void {
    this.below.write(chunk, (error) => callback(error && (this.below.errored ?? error)));
  }
}
