import type { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { parseHostPort, toError } from '@wayleave/core';
import { dialWithHandshake, startTls, type Connection, type Dialer } from '@wayleave/net';
import { AbstractConnector } from 'ioredis';

const REDIS_PORT = 6379;

export interface WayToStore {
  dial: Dialer;
  /** For `rediss://`: PEM certificates to trust in place of the system's. */
  ca: string | Buffer | undefined;
  /** For `rediss://`: the PEM certificate and key to show. */
  cert: string | Buffer | undefined;
  key: string | Buffer | undefined;
}

/** Makes ioredis reach the store through a dialer, where it would open a socket itself. */
export function connectorFor(
  url: URL,
  { dial, ca, cert, key }: WayToStore,
  timeoutMs: number,
): new (options: unknown) => AbstractConnector {
  const address = parseHostPort(url.host, REDIS_PORT);
  const secured = async (plain: Connection): Promise<Connection> =>
    url.protocol === 'rediss:' ? startTls(plain, { host: address.host, ca, cert, key }) : plain;

  return class extends AbstractConnector {
    #dialling: AbortController | undefined;

    constructor() {
      super(timeoutMs);
    }

    async connect(): Promise<Socket> {
      const { signal } = (this.#dialling = new AbortController());
      const stream = await dialWithHandshake(dial, address, { signal, timeoutMs }, secured).catch((error: unknown) => {
        // ioredis reports this error, and ends in good order, once it is given a closed stream.
        this.firstError = toError(error);
        return new PassThrough().destroy();
      });
      stream.on('end', () => stream.end());
      // The dialer has seen to both already, and a hop has neither.
      return (this.stream = Object.assign(stream, { setNoDelay() {}, setKeepAlive() {} }) as unknown as Socket);
    }

    override disconnect(): void {
      this.#dialling?.abort();
      if (!this.stream?.destroyed) super.disconnect();
    }
  };
}
