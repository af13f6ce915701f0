import { UsageError } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import type { Args } from '@wayleave/core/pt';
import type { StreamHandler, Transport, TransportServer, TransportServerOptions } from './transport.ts';

/** Every transport, loaded when it is first used. */
const TRANSPORTS = new Map<string, () => Promise<Transport>>([
  ['obfs4', async () => (await import('./obfs4/index.ts')).obfs4],
  ['webtunnel', async () => (await import('./webtunnel/index.ts')).webtunnel],
  ['websocket', async () => (await import('./websocket/index.ts')).websocket],
  ['meek', async () => (await import('./meek/index.ts')).meek],
]);

/** As obfs4proxy and shapeshifter-dispatcher spell it. */
const OTHER_NAMES = new Map([
  ['meek_lite', 'meek'],
  ['meeklite', 'meek'],
]);

export const TRANSPORT_NAMES: readonly string[] = [...TRANSPORTS.keys()];

const loaderOf = (name: string) => TRANSPORTS.get(OTHER_NAMES.get(name) ?? name);

export function isTransport(name: string): boolean {
  return loaderOf(name) !== undefined;
}

interface LoadedTransport extends Transport {
  server(
    args: Args,
  ): (options: TransportServerOptions, handle: StreamHandler) => Promise<TransportServer & AsyncDisposable>;
}

function withDisposableServers(transport: Transport): LoadedTransport {
  return {
    ...transport,
    server(args) {
      const serve = transport.server(args);
      return async (options, handle) => disposable(await serve(options, handle));
    },
  };
}

export async function loadTransport(name: string): Promise<LoadedTransport> {
  const load = loaderOf(name);
  if (load) return withDisposableServers(await load());
  throw new UsageError('PT_UNKNOWN_TRANSPORT', `there is no transport "${name}"`, {
    hint: `use ${TRANSPORT_NAMES.join(', ')}`,
  });
}
