const KIB = 1024;

export interface Range {
  readonly min: number;
  readonly max: number;
}

// What the commands of 2.2.3.5 may carry.
export const WINDOW_RANGE: Range = { min: 8 * KIB, max: 256 * KIB };
export const LIFETIME_RANGE: Range = { min: 128 * KIB, max: 2 * KIB ** 3 };
export const CONNECTION_TIMEOUT_RANGE: Range = { min: 120_000, max: 14_400_000 };
export const KEEP_ALIVE_RANGE: Range = { min: 60_000, max: 0xffff_ffff };

// The rest are our choices.

export interface ChannelSettings {
  /** How many bytes of RPC PDUs this role takes before the sender has to wait. */
  window: number;
  /** How many bytes one HTTP message carries before it is replaced. Clients set it for IN, proxies for OUT. */
  lifetime: number;
  /** How long the network is expected to put up with an idle channel. Pings go out well before. */
  connectionTimeoutMs: number;
  /** How long one half of a virtual connection waits for the other. */
  setupTimeoutMs: number;
}

export const DEFAULT_SETTINGS: Readonly<ChannelSettings> = {
  window: WINDOW_RANGE.max,
  lifetime: KIB ** 3,
  connectionTimeoutMs: CONNECTION_TIMEOUT_RANGE.min,
  setupTimeoutMs: 30_000,
};

/** An idle channel is pinged within two of these shares of its connection time-out. */
export const PINGS_PER_TIMEOUT = 6;

/**
 * The last bytes of a channel's lifetime are kept for the PDUs that replace it, or that replace the channel going the
 * other way. Each kind of traffic stops when only this much is left.
 */
export const RESERVE = { data: 20 * KIB, routine: 16 * KIB, handover: 512 } as const;

/** Every successor channel brings a fresh window, so a slow reader's backlog needs limits of its own. */
export const BACKLOG = {
  /** Above this, recycling waits, unless the sender has no room left for acks. A proxy can hold two windows more. */
  recycle: 256 * KIB,
  /** Up to this, a predecessor that is draining is never kept waiting: `recycle`, two windows and two full proxies. */
  drain: 2304 * KIB,
  /** Above this, the sender is ignoring the window, and is no longer read. */
  pause: 3072 * KIB,
} as const;
