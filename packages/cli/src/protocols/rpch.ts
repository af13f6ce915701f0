import type { Protocol } from './protocol.ts';

export const rpch: Protocol = {
  commands: {
    'rpch-client': async () => (await import('@wayleave/rpch-client/command')).command,
    'rpch-inproxy': async () => (await import('@wayleave/rpch-inproxy/command')).command,
    'rpch-outproxy': async () => (await import('@wayleave/rpch-outproxy/command')).command,
    'rpch-proxy': async () => (await import('../commands/rpch-proxy.ts')).rpchProxyCommand,
    'rpch-server': async () => (await import('@wayleave/rpch-server/command')).command,
  },
  hopKind: async (scheme) =>
    /^rpchs?$/.test(scheme) ? (await import('@wayleave/rpch-client')).rpchHopKind : undefined,
  hopForms: [
    [
      'rpch://[USER:PASSWORD@]PROXY:PORT/SERVER:PORT[?out=PROXY:PORT]',
      'RPC over HTTP to an "rpch-server --tunnel"; rpchs:// with TLS; out names a separate outbound proxy',
    ],
  ],
};
