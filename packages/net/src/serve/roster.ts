export interface Place<T> {
  readonly item: T;
  before: Place<T> | undefined;
  after: Place<T> | undefined;
}

/**
 * Items that come and go by the thousand, the oldest first. A `Set` would do, but each table that V8 discards from one
 * still holds its items and the next table. That chain carries every closed connection into the old heap.
 */
export class Roster<T> implements Iterable<T> {
  #first: Place<T> | undefined;
  #last: Place<T> | undefined;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  get oldest(): T | undefined {
    return this.#first?.item;
  }

  get newest(): T | undefined {
    return this.#last?.item;
  }

  add(item: T): Place<T> {
    const place = { item, before: this.#last, after: undefined };
    if (this.#last) this.#last.after = place;
    else this.#first = place;
    this.#size++;
    return (this.#last = place);
  }

  /** Once for each place. */
  remove(place: Place<T>): void {
    const { before, after } = place;
    if (before) before.after = after;
    else this.#first = after;
    if (after) after.before = before;
    else this.#last = before;
    place.before = place.after = undefined;
    this.#size--;
  }

  /** Over those that are there now, whatever happens meanwhile. */
  [Symbol.iterator](): Iterator<T> {
    const items: T[] = [];
    for (let place = this.#first; place; place = place.after) items.push(place.item);
    return items.values();
  }
}
