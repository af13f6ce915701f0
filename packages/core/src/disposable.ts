interface Closable {
  close(): unknown;
}

/** Lets `await using` close it. */
export function disposable<T extends Closable>(closable: T): T & AsyncDisposable {
  return Object.assign(closable, { [Symbol.asyncDispose]: dispose });
}

// By `this`, so that a copy with a `close` of its own is closed with that one.
async function dispose(this: Closable): Promise<void> {
  await this.close();
}
