import type { Protocol } from './protocol.ts';

export const tor: Protocol = {
  commands: {
    'tor-link': async () => (await import('@wayleave/tor-link/command')).torLinkCommand,
    'tor-hop': async () => (await import('@wayleave/tor-link/hop-command')).torHopCommand,
  },
  hopKind: async (scheme) => (scheme === 'tor' ? (await import('@wayleave/tor-link')).torHopKind : undefined),
  hopForms: [
    [
      'tor://HOST:PORT?id=FINGERPRINT&ntor=KEY[&ed=KEY]',
      'a Tor relay, as tor-link and tor-hop print it; consecutive ones form one circuit of two or more',
    ],
    [
      'tor://auto[?network=FILE&state=DIR]',
      'a path of its own choosing through the Tor network that --tor-network names',
    ],
  ],
};
