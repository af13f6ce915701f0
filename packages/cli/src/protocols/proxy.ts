import type { Protocol } from './protocol.ts';

export const proxy: Protocol = {
  commands: { proxyproto: async () => (await import('@wayleave/proxyproto/command')).command },
};
