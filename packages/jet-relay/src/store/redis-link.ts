import { WayleaveError, type Timer } from '@wayleave/core';
import { systemClock, type Connection, type Logger } from '@wayleave/net';
import { BackOff } from '@wayleave/net/internal';
import { Redis } from 'ioredis';
import { connectorFor, type WayToStore } from './redis-connector.ts';
import { briefly, describeFailure, NOT_CLUSTER_HINT, refusalOf, replyKind, willPass } from './redis-errors.ts';

/** It stands for itself, as in curl. ioredis would throw. */
const STRAY_PERCENT = /%(?![\da-f]{2})/gi;

const TIMEOUT_MS = 3000;
const MAX_RECONNECT_DELAY_MS = 1000;
/** Under a second, the shortest `timeout` after which Redis drops an idle client. */
const PROBE_INTERVAL_MS = 750;

/** It uses every command that a record needs. No association has this id, and an ACL that admits theirs admits it. */
const PROBE_KEY = 'wayleave:jet:association:health';
const PROBE_SCRIPT = `
redis.call('SET', KEYS[1], '1', 'PX', 1000)
redis.call('GET', KEYS[1])
return redis.call('DEL', KEYS[1])`;

export interface RedisLinkOptions extends WayToStore {
  log: Logger;
  /** Told why, when the store stops taking writes, and `undefined` when it takes them again. */
  onOutage: ((reason: string | undefined) => void) | undefined;
}

/**
 * A connection to Redis that is healthy while its latest write went through, and is made anew when it is not. ioredis
 * only carries the commands: its own login and reconnection drop some errors, and print others.
 */
export class RedisLink {
  onRecovery: (() => void) | undefined;
  readonly #url: URL;
  readonly #options: RedisLinkOptions;
  readonly #backOff = new BackOff(systemClock, { maxDelayMs: MAX_RECONNECT_DELAY_MS });
  /** Logged in, and on the right database. */
  #redis: Redis | undefined;
  #opening: Redis | undefined;
  /** Why the connection broke. Its commands hear only that it did. */
  #breakage: Error | undefined;
  #outage: { error: unknown; message: string } | undefined;
  readonly #warnings = new Set<string>();
  #timer: Timer | undefined;
  #closed = false;

  private constructor(url: URL, options: RedisLinkOptions) {
    this.#url = url;
    this.#options = options;
  }

  /** Rejects unless the store takes a write, or refuses it for a reason that will pass. */
  static async open(url: URL, options: RedisLinkOptions): Promise<RedisLink> {
    const link = new RedisLink(url, options);
    try {
      await link.#probe();
    } catch (error) {
      if (!link.#redis || !willPass(error)) {
        link.close();
        throw describeFailure(link.#breakage ?? error, url);
      }
      link.#failed(error);
    }
    link.#probeAfter(PROBE_INTERVAL_MS);
    return link;
  }

  get healthy(): boolean {
    return this.#outage === undefined;
  }

  /** The address from which this machine reaches the store, and so the likeliest one for other relays to reach it at. */
  get localAddress(): string | undefined {
    const local = (this.#redis?.stream as unknown as Connection | undefined)?.origin.local;
    return local && 'host' in local ? local.host : undefined;
  }

  /** Nothing is queued while the store is away. A failure is a `JetRefusal`. */
  async run<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    if (!this.#redis) throw refusalOf(this.#outage?.error);
    try {
      return await command(this.#redis);
    } catch (error) {
      // Nobody waits for a renewal, and an error that concerns one key fails no probe.
      if (this.healthy && !this.#closed) {
        this.#options.log.warn({ code: 'JET_STORE_ERROR' }, describeFailure(error, this.#url).message);
      }
      throw refusalOf(error);
    }
  }

  close(): void {
    this.#closed = true;
    this.#timer?.cancel();
    this.#drop();
  }

  #probeAfter(delayMs: number): void {
    if (this.#closed) return;
    this.#timer = systemClock.after(delayMs, () => void this.#check());
  }

  async #check(): Promise<void> {
    this.#timer = undefined;
    try {
      await this.#probe();
      this.#recovered();
    } catch (error) {
      this.#failed(this.#breakage ?? error);
    }
    this.#probeAfter(this.#redis ? PROBE_INTERVAL_MS : this.#backOff.nextDelayMs());
  }

  async #probe(): Promise<void> {
    const redis = this.#redis ?? (await this.#connect());
    await redis.eval(PROBE_SCRIPT, 1, PROBE_KEY);
  }

  #failed(error: unknown): void {
    if (this.#closed) return;
    // After a failover, only a new connection finds the new primary.
    if (!this.#redis || !willPass(error)) this.#drop();
    const { code, message, hint } = describeFailure(error, this.#url);
    if (message !== this.#outage?.message) {
      this.#options.log.error(
        { code },
        `${message}${hint && replyKind(error) ? `; ${hint}` : ''}; running streams go on`,
      );
    }
    this.#outage = { error, message };
    this.#options.onOutage?.(briefly(error));
  }

  #recovered(): void {
    this.#backOff.reset();
    if (!this.#outage || this.#closed) return;
    this.#outage = undefined;
    this.#options.log.info('the store is back');
    this.#options.onOutage?.(undefined);
    this.onRecovery?.();
  }

  #drop(): void {
    const redis = this.#redis ?? this.#opening;
    this.#redis = this.#opening = undefined;
    if (redis?.status !== 'end') redis?.disconnect();
  }

  async #connect(): Promise<Redis> {
    const redis = new Redis(this.#url.href.replace(STRAY_PERCENT, '%25'), {
      protocol: 2,
      lazyConnect: true,
      enableOfflineQueue: false,
      enableReadyCheck: false,
      disableClientInfo: true,
      commandTimeout: TIMEOUT_MS,
      retryStrategy: null,
      Connector: connectorFor(this.#url, this.#options, TIMEOUT_MS),
    });
    const { username, password, db } = redis.options;
    Object.assign(redis.options, { username: undefined, password: undefined, db: 0 });
    [this.#opening, this.#breakage] = [redis, undefined];
    redis.on('error', (error: Error) => {
      if (redis === (this.#redis ?? this.#opening)) this.#breakage ??= error;
    });
    redis.on('end', () => {
      // A probe that is under way meets the same end.
      if (redis !== this.#redis || !this.#timer) return;
      this.#timer.cancel();
      this.#failed(this.#breakage ?? new Error('the connection was closed'));
      this.#probeAfter(this.#backOff.nextDelayMs());
    });
    await redis.connect();
    if (username || password) await this.#logIn(redis, username, password ?? '');
    if (db) await redis.select(db);
    await this.#inspect(redis);
    [this.#redis, this.#opening] = [redis, undefined];
    return redis;
  }

  async #logIn(redis: Redis, username: string | undefined, password: string): Promise<void> {
    try {
      await (username ? redis.auth(username, password) : redis.auth(password));
    } catch (error) {
      if (!/no password is set|without any password configured/.test(String(error))) throw error;
      this.#warn('JET_STORE_OPEN', 'the store asks for no password, though --store gives one');
    }
  }

  async #inspect(redis: Redis): Promise<void> {
    const info = await redis.info().catch(emptyIfForbidden);
    // One node of several would take the probe or not by the luck of its slot.
    if (/^cluster_enabled:1/m.test(info)) {
      const shards = /^cluster_size:(\d+)/m.exec(await redis.cluster('INFO').catch(emptyIfForbidden))?.[1];
      if (Number(shards) > 1) throw new WayleaveError('JET_STORE_CLUSTER', NOT_CLUSTER_HINT, { fault: 'network' });
    }
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1];
    if (policy === 'noeviction') return;
    const finding = policy ? `the store's maxmemory-policy is ${policy}` : 'INFO does not give the maxmemory-policy';
    this.#warn('JET_STORE_EVICTS', `${finding}; it must be noeviction, or a spent token may work again`);
  }

  #warn(code: string, message: string): void {
    if (!this.#warnings.has(message)) this.#options.log.warn({ code }, message);
    this.#warnings.add(message);
  }
}

/** An ACL, or a hosted store, may withhold a command that the relay can do without. */
function emptyIfForbidden(error: unknown): string {
  if (['NOPERM', 'ERR'].includes(replyKind(error) ?? '') && !/max number of clients/.test(String(error))) return '';
  throw error;
}
