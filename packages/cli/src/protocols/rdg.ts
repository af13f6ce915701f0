import type { Protocol } from './protocol.ts';

export const rdg: Protocol = {
  commands: {
    'rd-gateway': async () => (await import('@wayleave/rd-gateway/command')).command,
    'rdp-file': async () => (await import('@wayleave/rd-gateway/command')).rdpFileCommand,
  },
};
