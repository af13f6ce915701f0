import type { Invocation } from './command.ts';
import { Option, type Schema } from './options/option.ts';
import { resolveOptions } from './options/resolve-options.ts';
import { withInheritedSockets, type InheritedSocket } from './systemd/activation.ts';

/** Gives a function that reads a daemon's options, and every file they name, anew. */
export function createOptionsReader(
  schema: Schema,
  invocation: Invocation & { argument: string | undefined },
  sockets: readonly InheritedSocket[],
): () => Promise<Record<string, unknown>> {
  if (sockets.length === 0) return () => resolveOptions(schema, invocation);

  const listening = Object.entries(schema).filter(([, { spec }]) => spec.schemes);
  const optional = listening.map(
    ([key, { spec }]) => [key, new Option({ ...spec, defaults: [], required: false })] as const,
  );
  return async () => {
    const given = await resolveOptions({ ...schema, ...Object.fromEntries(optional) }, invocation);
    const endpoints = withInheritedSockets(schema, given, sockets);
    if (listening.some(([key]) => [endpoints[key]].flat().length > 0)) return { ...given, ...endpoints };
    // Only the admin port came from systemd, so the role listens where it otherwise would.
    return { ...(await resolveOptions(schema, invocation)), admin: endpoints.admin };
  };
}
