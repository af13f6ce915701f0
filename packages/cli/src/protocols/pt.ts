import { option, type Command, type Invocation } from '@wayleave/daemon';
import type { Protocol } from './protocol.ts';

const client = async (): Promise<Command> => (await import('@wayleave/pt-client/command')).ptClientCommand;
const server = async (): Promise<Command> => (await import('@wayleave/pt-server/command')).ptServerCommand;

/** Flags win over the parent's variables. With neither it is the client, as shapeshifter-dispatcher is. */
function wantsServer({ argv, env }: Invocation): boolean {
  const flagged = (names: string): boolean => {
    return argv.some((word) => new RegExp(`^-+(${names})(=(?!false$|0$)|$)`, 'i').test(word.replace(/\b-\b/g, '')));
  };
  if (flagged('client')) return false;
  return flagged('server|bindaddr|bindhost|orport|extorport') || env.TOR_PT_SERVER_TRANSPORTS !== undefined;
}

const eitherSide: Command = {
  name: 'pt',
  summary: 'Be pt-client or pt-server, whichever the parent asks for: a stand-in for obfs4proxy',
  usage: '[-client | -server] [OPTIONS]',
  examples: [
    ['Be the client, as a SOCKS5 proxy', 'wayleave pt -client -transports obfs4'],
    [
      'Be the server, in front of ssh',
      'wayleave pt -server -transports obfs4 -bindaddr obfs4-0.0.0.0:8443 -target 127.0.0.1:22',
    ],
  ],
  details: 'It is the server with -server or TOR_PT_SERVER_TRANSPORTS. All other options are those of that side.',
  options: { client: option.flag('be pt-client'), server: option.flag('be pt-server') },
  isDaemon: false,
  run: async (invocation) => (await (wantsServer(invocation) ? server() : client())).run(invocation),
};

export const pt: Protocol = {
  commands: { 'pt-client': client, 'pt-server': server, pt: async () => eitherSide },
  hopKind: async (scheme) => (await import('@wayleave/pt-transports')).transportHopKind(scheme),
  hopForms: [
    [
      'obfs4://HOST:PORT?cert=CERT&iat-mode=0',
      'a Pluggable Transport, as pt-server prints it; a quoted bridge line works too',
    ],
    ['webtunnel://HOST:PORT[/PATH][?url=URL]', 'a transport that poses as a web site; also websocket:// and meek://'],
  ],
};
