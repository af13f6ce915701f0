import { JetRefusal } from '@wayleave/core/jet';
import { pack, unpack } from './msgpack.ts';
import type { Records } from './records.ts';
import type { RedisLink } from './redis-link.ts';
import type { Change, Store } from './store.ts';

const KEY_PREFIX = 'wayleave:jet:';
/** Each lost race is another writer's success, and an association has few writers. */
const MAX_RACES = 64;

/** Takes the expected value, the new one and its lifetime. The empty string stands for no value. */
const SWAP_SCRIPT = `
if (redis.call('GET', KEYS[1]) or '') ~= ARGV[1] then return 0 end
if ARGV[2] == '' then redis.call('DEL', KEYS[1]) else redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1`;

/** The store of a cluster: MessagePack records in Redis or Valkey. */
export class RedisStore implements Store {
  readonly recoveryListeners = new Set<() => void>();
  readonly #link: RedisLink;
  readonly #updates = new Set<Promise<unknown>>();

  constructor(link: RedisLink) {
    this.#link = link;
    link.onRecovery = () => {
      for (const listener of this.recoveryListeners) listener();
    };
  }

  get available(): boolean {
    return this.#link.healthy;
  }

  async read<Kind extends keyof Records>(kind: Kind, key: string): Promise<Records[Kind] | undefined> {
    return (await this.#get(kind, key)).record;
  }

  update<Kind extends keyof Records>(
    kind: Kind,
    key: string,
    change: (current: Records[Kind] | undefined) => Change<Records[Kind]>,
  ): Promise<Records[Kind] | undefined> {
    const update = this.#swap(kind, key, change).finally(() => this.#updates.delete(update));
    this.#updates.add(update);
    return update;
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#updates);
    this.#link.close();
  }

  async #swap<Kind extends keyof Records>(
    kind: Kind,
    key: string,
    change: (current: Records[Kind] | undefined) => Change<Records[Kind]>,
  ): Promise<Records[Kind] | undefined> {
    for (let race = 0; race < MAX_RACES; race++) {
      const { bytes, record } = await this.#get(kind, key);
      const next = change(record);
      if (next === 'keep') return record;
      const wanted = next === 'delete' ? ['', 0] : [pack(next.record), Math.ceil(next.ttlMs)];
      const swapped = await this.#link.run((redis) =>
        redis.eval(SWAP_SCRIPT, 1, keyOf(kind, key), bytes ?? '', ...wanted),
      );
      if (swapped === 1) return next === 'delete' ? undefined : next.record;
    }
    throw new JetRefusal('JET_BUSY', `too many writers of one ${kind}`);
  }

  #get<Kind extends keyof Records>(kind: Kind, key: string): Promise<{ bytes: Buffer | null; record?: Records[Kind] }> {
    return this.#link.run(async (redis) => {
      const bytes = await redis.getBuffer(keyOf(kind, key));
      return { bytes, record: bytes ? recordIn<Kind>(bytes, kind) : undefined };
    });
  }
}

function keyOf(kind: keyof Records, key: string): string {
  return `${KEY_PREFIX}${kind}:${key}`;
}

function recordIn<Kind extends keyof Records>(bytes: Buffer, kind: Kind): Records[Kind] {
  try {
    const record = unpack(bytes);
    if (typeof record === 'object' && record !== null) return record as Records[Kind];
  } catch {
    // The decoder's own words could quote the record.
  }
  throw Object.assign(new Error(`a stored ${kind} is not one of ours`), { code: 'BAD_RECORD' });
}
