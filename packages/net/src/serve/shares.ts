import { parseUnmappedIp } from '@wayleave/core';
import type { Origin } from '../connection.ts';
import { Roster, type Place } from './roster.ts';

const MAPPED_IPV4 = /^::ffff:([\d.]+)$/;
/** The last sixteenth of a table that cannot displace is rationed, and one client gets about a sixteenth of that. */
const RATION = 16;

/** Who counts as one client: an IPv4 address, an IPv6 /64, or everyone who has no address. */
export function clientOf({ remote }: Origin): string {
  if (!remote || 'path' in remote) return '';
  const { host } = remote;
  if (!host.includes(':')) return host;
  const ip = MAPPED_IPV4.exec(host)?.[1] ?? parseUnmappedIp(host.replace(/%.*/, '')) ?? host;
  if (typeof ip === 'string') return ip;
  return ip.length === 4 ? ip.join('.') : ip.toString('hex', 0, 8);
}

/** A client, or a part of one. */
type Key = string | object;

interface Holder<T> {
  readonly key: Key;
  readonly items: Roster<T>;
  rank: Place<Holder<T>> | undefined;
  parts: Shares<T> | undefined;
}

/** Frees an item's place. Calling it again does nothing. */
export type Release = () => void;

/**
 * Who holds what in one table, so that a table that runs short takes from whoever holds most. Every step takes
 * constant time. A client's items may be split into parts, such as its links, which then share in the same way.
 */
export class Shares<T> {
  readonly #holders = new Map<Key, Holder<T>>();
  /** The holders of one item, of two, and so on up to the most that anyone holds. */
  readonly #ranks: Roster<Holder<T>>[] = [];
  #size = 0;

  get size(): number {
    return this.#size;
  }

  /** What the greediest client holds. */
  get most(): number {
    return this.#ranks.length;
  }

  heldBy(client: Key): number {
    return this.#holders.get(client)?.items.size ?? 0;
  }

  add(client: Key, item: T, part?: Key): Release {
    const holder = this.#holders.get(client) ?? this.#newHolder(client);
    const releasePart = part === undefined ? undefined : (holder.parts ??= new Shares()).add(part, item);
    let place: Place<T> | undefined = holder.items.add(item);
    this.#rerank(holder, 1);
    return () => {
      if (!place) return;
      releasePart?.();
      holder.items.remove(place);
      place = undefined;
      this.#rerank(holder, -1);
    };
  }

  /**
   * For a full table: the item that has to go so that `client` can add one, or nothing if `client` is to be refused.
   * It is the newest of whoever holds most, and only if that leaves them no less than `client`.
   */
  toDisplace(client: Key, part?: Key, held = this.heldBy(client)): T | undefined {
    if (this.most > held + 1) return this.#newestOfGreediest();
    return this.#holders.get(client)?.parts?.toDisplace(part ?? '');
  }

  /** For a table whose items cannot be taken back: the less is left, the less a client may hold and still add one. */
  hasRoomFor(client: Key, capacity: number): boolean {
    const free = capacity - this.#size;
    return free > capacity / RATION || this.heldBy(client) * RATION < free;
  }

  #newestOfGreediest(): T | undefined {
    const holder = this.#ranks.at(-1)?.oldest;
    return holder?.parts?.size ? holder.parts.#newestOfGreediest() : holder?.items.newest;
  }

  #newHolder(key: Key): Holder<T> {
    const holder = { key, items: new Roster<T>(), rank: undefined, parts: undefined };
    this.#holders.set(key, holder);
    return holder;
  }

  #rerank(holder: Holder<T>, change: 1 | -1): void {
    const ranks = this.#ranks;
    const held = holder.items.size;
    this.#size += change;
    if (holder.rank) ranks[held - change - 1]?.remove(holder.rank);
    if (held > 0) holder.rank = (ranks[held - 1] ??= new Roster()).add(holder);
    else this.#holders.delete(holder.key);
    if (ranks.at(-1)?.size === 0) ranks.pop();
  }
}
