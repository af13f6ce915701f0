import type { Socket } from 'node:net';
import type { Origin } from '@wayleave/net';

export type SocketEnds = Pick<Socket, 'remoteAddress' | 'remotePort' | 'localAddress' | 'localPort'>;

/** A Unix socket has neither end, and one that was reset has lost its remote one. */
export function endsOf({ remoteAddress, remotePort = 0, localAddress, localPort = 0 }: SocketEnds): Origin {
  return {
    remote: remoteAddress === undefined ? undefined : { host: remoteAddress, port: remotePort },
    local: localAddress === undefined ? undefined : { host: localAddress, port: localPort },
  };
}
