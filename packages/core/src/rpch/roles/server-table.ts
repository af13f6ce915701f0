import { ProtocolError } from '../../errors.ts';
import { dispatch, type RtsPdu } from '../rts/codec.ts';
import type { Cookie } from '../rts/commands.ts';
import type { Wire } from './leg.ts';
import { VirtualServer, type ServerSettings } from './server.ts';
import type { Application } from './terminal.ts';

/** Makes the RPC layer for a new virtual connection. It calls `start` to get the state machine below it. */
export type Accept = (start: (application: Application) => VirtualServer) => void;

/** A server's virtual connection cookie table (3.2.1.1.2). */
export class ServerTable {
  readonly #rows = new Map<Cookie, VirtualServer>();
  readonly #settings: ServerSettings;
  readonly #accept: Accept;

  constructor(settings: ServerSettings, accept: Accept) {
    this.#settings = settings;
    this.#accept = accept;
  }

  get size(): number {
    return this.#rows.size;
  }

  /** Open_Start: finds or makes the virtual connection that a proxy's first PDU names. */
  admit(first: RtsPdu, wire: Wire): void {
    const existing = ({ connection }: { connection: Cookie }): VirtualServer => {
      const row = this.#rows.get(connection);
      if (!row) throw new ProtocolError('RPCH_UNKNOWN_CONNECTION', 'a successor came for no known virtual connection');
      return row;
    };
    const any = ({ connection }: { connection: Cookie }): VirtualServer => {
      if (!this.#rows.has(connection)) this.#accept((application) => this.#add(connection, application));
      return existing({ connection });
    };
    dispatch(first, { 'CONN/A2': any, 'CONN/B2': any, 'IN_R1/A2': existing, 'OUT_R1/A4': existing }).join(wire, first);
  }

  #add(connection: Cookie, application: Application): VirtualServer {
    const row = new VirtualServer(this.#settings, application, () => this.#rows.delete(connection));
    this.#rows.set(connection, row);
    return row;
  }
}
