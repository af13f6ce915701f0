import { MessageChannel, type MessagePort } from 'node:worker_threads';

/** Below this, leaving a buffer to the collector is cheaper. */
const WORTH_FREEING = 16 * 1024;

let closedPort: MessagePort | undefined;

/**
 * Frees a buffer that has its memory to itself. Node's ciphers return a new one for each call, and V8 answers every few
 * dozen megabytes of those with a full collection. A transfer to a closed port frees it without one.
 */
export function freeNow({ buffer, length }: Buffer<ArrayBuffer>): void {
  if (length < WORTH_FREEING || length !== buffer.byteLength) return;
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(undefined, [buffer]);
}
