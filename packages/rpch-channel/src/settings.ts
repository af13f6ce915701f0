import { UsageError } from '@wayleave/core';
import { CONNECTION_TIMEOUT_RANGE, DEFAULT_SETTINGS, LIFETIME_RANGE, WINDOW_RANGE } from '@wayleave/core/rpch';
import type { ChannelSettings, Range } from '@wayleave/core/rpch';

export type SettingsOptions<Key extends keyof ChannelSettings = keyof ChannelSettings> = {
  [Each in Key]?: ChannelSettings[Each] | undefined;
};

function inRange(value: number, what: string, { min, max }: Range, allowed: string): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new UsageError('BAD_VALUE', `the ${what} must be from ${allowed}`);
}

/** Fills in the defaults, and refuses what the wire cannot carry. */
export function channelSettings(options: SettingsOptions): ChannelSettings {
  const {
    window = DEFAULT_SETTINGS.window,
    lifetime = DEFAULT_SETTINGS.lifetime,
    connectionTimeoutMs: timeout = DEFAULT_SETTINGS.connectionTimeoutMs,
    setupTimeoutMs = DEFAULT_SETTINGS.setupTimeoutMs,
  } = options;
  return {
    window: inRange(window, 'receive window', WINDOW_RANGE, '8KiB to 256KiB'),
    lifetime: inRange(lifetime, 'channel lifetime', LIFETIME_RANGE, '128KiB to 2GiB'),
    connectionTimeoutMs: inRange(timeout, 'connection time-out', CONNECTION_TIMEOUT_RANGE, '2m to 4h'),
    setupTimeoutMs: inRange(setupTimeoutMs, 'setup time-out', { min: 1, max: 3_600_000 }, '1ms to 1h'),
  };
}
