import type { Clock, Timer } from '@wayleave/core';
import { encodeProxyHeader } from '@wayleave/core/proxy';
import { proxyHeaderFor, systemClock, type Origin, type Session } from '@wayleave/net';
import { DEFAULT_UDP_TIMEOUT_MS, type ProxyForwarderOptions } from '../forwarder-options.ts';
import { outgoingTlvs } from '../outgoing-tlvs.ts';
import type { DatagramConnection } from './datagram-connection.ts';

/** Nothing marks the end of a UDP exchange, so a drain waits only for replies that are on their way. */
const DRAIN_QUIET_MS = 1000;

/** The datagrams of one client. It ends cleanly after a quiet spell. */
export class Flow {
  readonly #connection: DatagramConnection;
  readonly #session: Session;
  readonly #options: ProxyForwarderOptions;
  readonly #clock: Clock;
  #lastHeardAt: number;
  #timer: Timer | undefined;
  #header: Buffer | undefined;

  constructor(connection: DatagramConnection, session: Session, options: ProxyForwarderOptions) {
    this.#connection = connection;
    this.#session = session;
    this.#options = options;
    this.#clock = options.clock ?? systemClock;
    this.#lastHeardAt = this.#clock.now();
    this.#endWhenQuietFor(options.udpTimeoutMs ?? DEFAULT_UDP_TIMEOUT_MS);
    session.onDrain(() => this.#endWhenQuietFor(DRAIN_QUIET_MS));
    connection.on('close', () => this.#timer?.cancel());
  }

  /** Passes a client's payload on, behind a header of its own if headers are sent. */
  forward(payload: Buffer, origin: Origin): void {
    this.keepAlive();
    this.#connection.deliver(this.#options.sendProxy ? Buffer.concat([this.#headerFor(origin), payload]) : payload);
  }

  keepAlive(): void {
    this.#lastHeardAt = this.#clock.now();
  }

  #headerFor(origin: Origin): Buffer {
    // TLVs that came in may differ from one datagram to the next. Nothing else does.
    if (this.#header && !this.#options.keepTlvs) return this.#header;
    const tlvs = outgoingTlvs(this.#session, origin, this.#options);
    const header = proxyHeaderFor(origin, { version: 2, tlvs });
    return (this.#header = encodeProxyHeader({ ...header, transport: 'datagram' }));
  }

  #endWhenQuietFor(quietMs: number): void {
    this.#timer?.cancel();
    const remainingMs = this.#lastHeardAt + quietMs - this.#clock.now();
    if (remainingMs > 0) this.#timer = this.#clock.after(remainingMs, () => this.#endWhenQuietFor(quietMs));
    else this.#connection.end();
  }
}
