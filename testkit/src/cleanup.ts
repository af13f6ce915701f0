type Cleanup = (outcome: { failed: boolean }) => unknown;

const fileScope: Cleanup[] = [];
/** The innermost last. */
const innerScopes: Cleanup[][] = [];

/** Runs when the current test ends or, from a `beforeAll`, when the file does. The last in runs first. */
export function defer(cleanup: Cleanup): void {
  (innerScopes.at(-1) ?? fileScope).push(cleanup);
}

/** Closes a server, route or the like when the test ends. */
export function closeLater<T extends { close(): unknown }>(closable: T): T {
  defer(() => closable.close());
  return closable;
}

/** What `action` defers before it returns is kept for the file's later tests. */
export function untilFileEnds<T>(action: () => T): T {
  const scopes = innerScopes.splice(0);
  try {
    return action();
  } finally {
    innerScopes.push(...scopes);
  }
}

export function enterTest(): void {
  innerScopes.push([]);
}

/** Ends the test's scope or, outside a test, the file's. */
export async function leaveScope(failed: boolean): Promise<void> {
  const cleanups = (innerScopes.pop() ?? fileScope).splice(0).reverse();
  const errors: unknown[] = [];
  for (const cleanup of cleanups)
    await Promise.resolve({ failed })
      .then(cleanup)
      .catch((error: unknown) => errors.push(error));
  if (errors.length > 0) throw errors[0];
}

/** Outside vitest: whatever `action` defers runs when it ends. */
export async function withCleanup<T>(action: () => Promise<T>): Promise<T> {
  let failed = true;
  enterTest();
  try {
    const result = await action();
    failed = false;
    return result;
  } finally {
    await leaveScope(failed);
  }
}

/** Outside vitest: runs everything that is still deferred. */
export async function closeAll(): Promise<void> {
  for (let left = innerScopes.length; left >= 0; left--) await leaveScope(false);
}
