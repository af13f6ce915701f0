type Cleanup = (outcome: { failed: boolean }) => unknown;

const fileScope: Cleanup[] = [];
let testScope: Cleanup[] | undefined;

/** Runs when the current test ends or, from a `beforeAll`, when the file does. The last in runs first. */
export function defer(cleanup: Cleanup): void {
  (testScope ?? fileScope).push(cleanup);
}

/** Closes a server, route or the like when the test ends. */
export function closeLater<T extends { close(): unknown }>(closable: T): T {
  defer(() => closable.close());
  return closable;
}

export function enterTest(): void {
  testScope = [];
}

/** Ends the test's scope or, outside a test, the file's. */
export async function leaveScope(failed: boolean): Promise<void> {
  const cleanups = (testScope ?? fileScope).splice(0).reverse();
  testScope = undefined;
  const errors: unknown[] = [];
  for (const cleanup of cleanups)
    await Promise.resolve({ failed })
      .then(cleanup)
      .catch((error: unknown) => errors.push(error));
  if (errors.length > 0) throw errors[0];
}
