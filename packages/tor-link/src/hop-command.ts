import { buffer } from 'node:stream/consumers';
import { decodeText, UsageError } from '@wayleave/core';
import { formatTorHop, parseTorHop } from '@wayleave/core/tor';
import { defineTool, ExitCode, option, readTextFile } from '@wayleave/daemon';
import { createRoute, hopScheme, type HopKindLookup } from '@wayleave/net';
import { fetchDescriptor, hopFromDescriptor } from './directory/descriptor-hop.ts';

export const torHopCommand = defineTool({
  name: 'tor-hop',
  summary: "Turn a Tor relay's descriptor into its tor:// hop",
  usage: 'FILE | - | tor://HOST:PORT?id=FINGERPRINT',
  examples: [
    ['Make the hop from a descriptor in a file', 'wayleave tor-hop descriptor.txt'],
    ['Renew a hop whose relay has changed its key', 'wayleave tor-hop "$HOP"'],
  ],
  details: 'Given a hop, even one with an outdated key or none, it asks the relay itself for its descriptor.',
  options: {
    source: option.text('FILE', 'a descriptor file, - for stdin, or a tor:// hop').required(),
    via: option.text('HOP', 'reach the relay through this hop, the nearest first').list({ commas: false }).secret(),
    legacy: option.flag('print a hop that uses TAP, CREATE and EXTEND'),
  },
  argument: 'source',

  async run({ source, via, legacy }, { hopKinds }) {
    let descriptor: string;
    if (hopScheme(source) === 'tor') descriptor = await fetchOver(via, hopKinds, source);
    else if (source.includes('://')) {
      throw new UsageError('BAD_ARGUMENT', 'this is not a tor:// hop', { hint: 'give one, or a descriptor file' });
    } else descriptor = source === '-' ? decodeText(await buffer(process.stdin)) : readTextFile(source);
    try {
      process.stdout.write(`${hopFromDescriptor(descriptor, { legacy })}\n`);
    } catch (cause) {
      if (!(cause instanceof Error && 'fault' in cause)) throw cause;
      throw new UsageError('TOR_BAD_DESCRIPTOR', cause.message, {
        cause,
        hint: 'give it exactly as the relay signed it',
      });
    }
    return ExitCode.ok;
  },
});

async function fetchOver(via: readonly string[], kinds: HopKindLookup | undefined, hop: string): Promise<string> {
  const withoutOnionKeys = formatTorHop({ ...parseTorHop(hop), ntorKey: undefined, tapKey: undefined });
  const route = await createRoute(via, { kinds });
  return fetchDescriptor([withoutOnionKeys], { dial: route.dial }).finally(() => route.close());
}
