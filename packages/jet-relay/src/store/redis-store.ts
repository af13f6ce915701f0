import { codeOf, toError, WayleaveError } from '@wayleave/core';
import { JetRefusal } from '@wayleave/core/jet';
import type { Connection, Logger } from '@wayleave/net';
import { Redis } from 'ioredis';
import { pack, unpack } from './msgpack.ts';
import type { Records } from './records.ts';
import { connectorFor, type WayToStore } from './redis-connector.ts';
import type { Change, Store } from './store.ts';

/** It stands for itself, as in curl. ioredis would throw. */
const STRAY_PERCENT = /%(?![\da-f]{2})/gi;

const KEY_PREFIX = 'wayleave:jet:';
const TIMEOUT_MS = 3000;
const MAX_RECONNECT_DELAY_MS = 1000;
/** Each lost race is another writer's success, and an association has few writers. */
const MAX_RACES = 64;

/** Takes the expected value, the new one and its lifetime. The empty string stands for no value. */
const SWAP_SCRIPT = `
if (redis.call('GET', KEYS[1]) or '') ~= ARGV[1] then return 0 end
if ARGV[2] == '' then redis.call('DEL', KEYS[1]) else redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1`;

/** The store of a cluster: MessagePack records in Redis or Valkey. Nothing is queued while it is away. */
export class RedisStore implements Store {
  readonly recoveryListeners = new Set<() => void>();
  readonly #redis: Redis;
  readonly #updates = new Set<Promise<unknown>>();

  private constructor(redis: Redis, log: Logger) {
    this.#redis = redis;
    let away = false;
    redis.on('reconnecting', () => {
      if (!away) log.error({ code: 'JET_STORE_UNAVAILABLE' }, 'the store is away: only running streams go on');
      away = true;
    });
    redis.on('ready', () => {
      away = false;
      log.info('the store is back');
      for (const listener of this.recoveryListeners) listener();
    });
  }

  static async connect(url: URL, log: Logger, way: WayToStore): Promise<RedisStore> {
    const redis = new Redis(url.href.replace(STRAY_PERCENT, '%25'), {
      protocol: 2,
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      commandTimeout: TIMEOUT_MS,
      socketTimeout: 2 * TIMEOUT_MS,
      retryStrategy: (attempt) => Math.min(attempt * 100, MAX_RECONNECT_DELAY_MS),
      Connector: connectorFor(url, way, TIMEOUT_MS),
    });
    let firstError: Error | undefined;
    redis.on('error', (error: Error) => (firstError ??= error));
    try {
      await redis.connect();
    } catch (error) {
      redis.disconnect();
      const { message } = firstError ?? toError(error);
      throw new WayleaveError('JET_STORE_UNAVAILABLE', `cannot use the store at ${url.host}: ${message}`, {
        fault: 'network',
        hint: 'check --store, and that Redis is running',
      });
    }
    return new RedisStore(redis, log);
  }

  get available(): boolean {
    return this.#redis.status === 'ready';
  }

  /** The address from which this machine reaches the store, and so the likeliest one for other relays to reach it at. */
  get localAddress(): string | undefined {
    const { local } = (this.#redis.stream as unknown as Connection).origin;
    return local && 'host' in local ? local.host : undefined;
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
    this.#redis.disconnect();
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
      const swapped = await this.#redis.eval(SWAP_SCRIPT, 1, keyOf(kind, key), bytes ?? '', ...wanted).catch(refuse);
      if (swapped === 1) return next === 'delete' ? undefined : next.record;
    }
    throw new JetRefusal('JET_BUSY', `too many writers of one ${kind}`);
  }

  #get<Kind extends keyof Records>(kind: Kind, key: string): Promise<{ bytes: Buffer | null; record?: Records[Kind] }> {
    return this.#redis
      .getBuffer(keyOf(kind, key))
      .then((bytes) => ({ bytes, record: bytes ? (unpack(bytes) as Records[Kind]) : undefined }))
      .catch(refuse);
  }
}

function keyOf(kind: keyof Records, key: string): string {
  return `${KEY_PREFIX}${kind}:${key}`;
}

/** Only the first word of a reply is kept, since the rest can quote a key, and association ids are secrets. */
function refuse(error: unknown): never {
  throw new JetRefusal('JET_STORE_UNAVAILABLE', codeOf(error) ?? /^[A-Z]+\b/.exec(toError(error).message)?.[0]);
}
