import type { Protocol } from './protocol.ts';

export const jet: Protocol = {
  commands: {
    'jet-relay': async () => (await import('@wayleave/jet-relay/command')).command,
    expose: async () => (await import('@wayleave/jet-peer/command')).command,
  },
  async hopKind(scheme) {
    if (scheme === 'jet') return (await import('@wayleave/jet-peer')).jetHopKind;
    if (/^jet-(tcp(-connect)?|tls|wss?)$/.test(scheme)) return (await import('@wayleave/jet-peer')).plainJetHopKind;
    return undefined;
  },
  hopForms: [
    [
      'jet://[USER:PASSWORD@]HOST:PORT[/PATH]/ws/NAME/KEY[?transports=LIST]',
      'the link that "wayleave expose" prints; a login is for the relay\'s front',
    ],
    ['jet-tcp://HOST:PORT/ASSOCIATION/CANDIDATE', 'plain JET, with no encryption; also jet-tls, jet-ws and jet-wss'],
  ],
};
