import type { Clock } from '../../clock.ts';
import { ProtocolError } from '../../errors.ts';
import type { ChannelSettings } from '../limits.ts';
import type { Cookie } from '../rts/commands.ts';
import type { Wire } from './leg.ts';

/** An authenticated channel request, as far as its first PDU. */
export interface ChannelRequest {
  wire: Wire;
  /** The user and the server asked for. All channels of one virtual connection must agree on it. */
  owner: string;
  /** What is left of its Content-Length. */
  contentLength: number;
  settings: ChannelSettings;
  clock: Clock;
  /** Gives the virtual connection cookie that the server is to see, if that is not the client's own. */
  serverCookie?: ((connection: Cookie) => Cookie) | undefined;
}

/** Comes back from a request that starts something new: dial the server, then call this. */
export type Connect = (server: Wire) => void;

interface Member {
  readonly owner: string;
  /** True if this is the channel that it would have replaced next. */
  precedes(predecessor: Cookie): boolean;
}

/**
 * A proxy's virtual connection cookie table (3.2.1.1.2). One cookie can have several rows, since a load balancer may
 * send a later channel back here while an earlier one still drains.
 */
export class ProxyTable<T extends Member> {
  readonly #rows = new Map<Cookie, Set<T>>();

  get size(): number {
    return this.#rows.size;
  }

  /** The row whose channel a successor replaces. Another user's cookie is refused, and their connection goes on. */
  find(connection: Cookie, owner: string, predecessor?: Cookie): T | undefined {
    const rows = [...(this.#rows.get(connection) ?? [])];
    if (rows.some((row) => row.owner !== owner)) {
      throw new ProtocolError('RPCH_WRONG_OWNER', 'the virtual connection belongs to another user or server');
    }
    if (predecessor !== undefined) return rows.find((row) => row.precedes(predecessor));
    if (rows.length > 0) throw new ProtocolError('RPCH_UNEXPECTED_PDU', 'the virtual connection is open already');
    return undefined;
  }

  add(connection: Cookie, row: T): void {
    this.#rows.set(connection, (this.#rows.get(connection) ?? new Set<T>()).add(row));
  }

  delete(connection: Cookie, row: T): void {
    const rows = this.#rows.get(connection);
    if (rows?.delete(row) && rows.size === 0) this.#rows.delete(connection);
  }
}

export function alreadyRecycling(): ProtocolError {
  return new ProtocolError('RPCH_UNEXPECTED_PDU', 'a successor came for a channel that is not waiting for one');
}
