import { formatTorHop, parseDescriptor } from '@wayleave/core/tor';
import { NTOR_V3 } from '@wayleave/core/tor/internal';
import { dialWithHandshake, NO_TARGET } from '@wayleave/net';
import { openCircuit, type BuildOptions } from '../client/circuit.ts';
import { askDirectory, textThrough } from './directory-request.ts';

/** Checks a descriptor's signatures, and gives the relay's `tor://` hop. With `legacy`, that is one for TAP. */
export function hopFromDescriptor(descriptor: string, { legacy = false } = {}): string {
  const { hop, protocols } = parseDescriptor(descriptor);
  if (legacy) return formatTorHop({ ...hop, ntorKey: undefined, edKey: undefined });
  return formatTorHop({
    ...hop,
    tapKey: undefined,
    edKey: protocols.get('Relay')?.includes(NTOR_V3) ? hop.edKey : undefined,
  });
}

/** Asks the last of these hops for its descriptor. A lone hop needs only its `id`. */
export async function fetchDescriptor(hops: readonly string[], options: BuildOptions = {}): Promise<string> {
  const circuit = await openCircuit(hops, options);
  try {
    return await dialWithHandshake(
      (_, step) => circuit.openDirectory(step),
      NO_TARGET,
      options,
      async (stream) => {
        const text = await textThrough(
          '-----END SIGNATURE-----\n',
          await askDirectory(stream, '/tor/server/authority'),
        );
        stream.destroy();
        return text;
      },
    );
  } finally {
    circuit.close();
  }
}
