import { randomBytes } from 'node:crypto';
import { codeOf, toError, UsageError, type HostPort } from '@wayleave/core';
import { cutShort, decodeRts, KEEP_ALIVE_RANGE, parsePdu, readRts, refusalOf } from '@wayleave/core/rpch';
import { VirtualClient, type ChannelSettings, type Wire } from '@wayleave/core/rpch';
import { dialWithHandshake, guardStep, readMessage, requireHostPort, systemClock, upstreamProxy } from '@wayleave/net';
import type { Connection, Dialer, DialOptions, Hop } from '@wayleave/net';
import { channelSettings, ConnectionWire, VirtualConnection, type SettingsOptions } from '@wayleave/rpch-channel';
import { parseRpcProxy } from './proxy-url.ts';
import { determineProxyUse } from './proxy-use.ts';
import { expectSuccess, readResponse, Requester, type Request, type RequestOptions } from './requester.ts';

export interface RpcClientOptions extends RequestOptions, SettingsOptions<'window' | 'lifetime'> {
  /** `http://user:password@HOST:PORT`, or `https://`. */
  proxy: string;
  /** The outbound proxy, where it is a separate one. Without credentials of its own, it gets those of `proxy`. */
  outProxy?: string | undefined;
  /** An HTTP proxy that may or may not be needed. An echo request sent both ways decides. */
  httpProxy?: string | undefined;
  /** `auto`, the default, falls back to v1 where the proxy does not know v2's requests. */
  dialect?: 'auto' | 'v1' | 'v2' | undefined;
  /** The keep-alive interval of 3.2.2.1.1: a minute or more. */
  keepAliveMs?: number | undefined;
}

/**
 * RPC over HTTP as a hop: dial an RPC server through it, and the connection carries plain DCE/RPC PDUs, as a TCP
 * connection to an ncacn_ip_tcp server would.
 */
export function rpcOverHttp(options: RpcClientOptions): Hop {
  const client = new RpcClient(options);
  const { httpProxy, ca } = options;
  const throughHttpProxy = httpProxy === undefined ? undefined : upstreamProxy(httpProxy, { ca });
  return (direct) => {
    const indirect = throughHttpProxy?.(direct);
    let determined: Dialer | undefined;
    return async (target, dialOptions = {}) => {
      const server = requireHostPort(target);
      if (!indirect) return client.open(direct, server, dialOptions);
      try {
        determined ??= await client.chooseWay({ direct, indirect }, server, dialOptions);
        return await client.open(determined, server, dialOptions);
      } catch (error) {
        // The network may have changed.
        determined = undefined;
        throw error;
      }
    };
  };
}

class RpcClient {
  readonly #options: RpcClientOptions;
  readonly #settings: ChannelSettings;
  readonly #inbound: Requester;
  readonly #outbound: Requester;

  constructor(options: RpcClientOptions) {
    const { keepAliveMs = KEEP_ALIVE_RANGE.min, outProxy } = options;
    const inbound = parseRpcProxy(options.proxy);
    const outbound = outProxy === undefined ? inbound : parseRpcProxy(outProxy);
    if (options.certificate && !(inbound.secure && outbound.secure)) {
      throw new UsageError('BAD_ARGUMENT', 'a client certificate needs TLS', { hint: 'use an https:// proxy' });
    }
    if (!(keepAliveMs >= KEEP_ALIVE_RANGE.min && keepAliveMs <= KEEP_ALIVE_RANGE.max)) {
      throw new UsageError('BAD_VALUE', 'the keep-alive interval must be from a minute to 49 days');
    }
    this.#options = options;
    this.#settings = channelSettings(options);
    this.#inbound = new Requester(inbound, options);
    this.#outbound = new Requester({ ...outbound, credentials: outbound.credentials ?? inbound.credentials }, options);
  }

  chooseWay(ways: { direct: Dialer; indirect: Dialer }, server: HostPort, options: DialOptions): Promise<Dialer> {
    const echo = (dial: Dialer, lost: AbortSignal): Promise<void> => {
      const signal = AbortSignal.any([lost, ...(options.signal ? [options.signal] : [])]);
      const request: Request = { method: 'RPC_IN_DATA', server, contentLength: 0 };
      return this.#exchange(dial, request, { ...options, signal, onHop: undefined }, async (connection) => {
        if (!readRts(decodeRts(await readMessage(connection, parsePdu)), 'Echo')) throw cutShort('without an echo');
        connection.destroy();
      });
    };
    return determineProxyUse(ways, echo, options.clock ?? systemClock);
  }

  async open(dial: Dialer, server: HostPort, options: DialOptions): Promise<Connection> {
    const { dialect = 'auto' } = this.#options;
    const v1 = (how: DialOptions): Promise<Connection> =>
      this.#exchange(dial, { method: 'RPC_CONNECT', server, contentLength: 0 }, how, async (connection) => connection);
    if (dialect === 'v1') return v1(options);
    try {
      return await this.#openV2(dial, server, options);
    } catch (error) {
      if (dialect === 'v2' || codeOf(error) !== 'RPCH_UNSUPPORTED') throw error;
      return v1({ ...options, onHop: undefined });
    }
  }

  /** A request to the inbound proxy whose response is awaited. */
  #exchange<T>(
    dial: Dialer,
    request: Request,
    options: DialOptions,
    use: (body: Connection) => Promise<T>,
  ): Promise<T> {
    const start: Dialer = () => this.#inbound.start(dial, request, options);
    return dialWithHandshake(start, request.server, options, async (connection) => {
      await expectSuccess(connection);
      return use(connection);
    });
  }

  #openV2(dial: Dialer, server: HostPort, options: DialOptions): Promise<Connection> {
    const { clock = systemClock } = options;
    // The hops below are reported once, not for every channel.
    let { onHop } = options;

    const request = (method: Request['method'], contentLength: number): Wire => {
      const wire = new ConnectionWire(clock);
      const inbound = method === 'RPC_IN_DATA';
      const how = { ...options, signal: wire.signal, onHop };
      onHop = undefined;
      const run = async (): Promise<void> => {
        const channel = await (inbound ? this.#inbound : this.#outbound).start(
          dial,
          { method, server, contentLength },
          how,
        );
        wire.startWriting(channel);
        // An inbound proxy answers only to refuse.
        if (inbound) throw refusalOf(await readResponse(channel));
        await expectSuccess(channel);
        connection.origin = channel.origin;
        wire.startReading();
      };
      run().catch((error: unknown) =>
        wire.lost(inbound && codeOf(error) === 'CLOSED_SILENTLY' ? undefined : toError(error)),
      );
      return wire;
    };

    const connection = new VirtualConnection('client', (application) => {
      return new VirtualClient({ ...this.#settings, clock, random: randomBytes, request }, application);
    });
    const { keepAliveMs } = this.#options;
    if (keepAliveMs !== undefined) connection.machine.setKeepAlive(keepAliveMs);
    const done = guardStep('opening the virtual connection', options, (error) => connection.destroy(error));
    return new Promise<Connection>((resolve, reject) => {
      connection.once('open', () => resolve(connection)).once('error', reject);
    }).finally(done);
  }
}
