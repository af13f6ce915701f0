import type { Clock } from '@wayleave/core';
import type { Monitor } from '@wayleave/net';
import type { Running } from '../daemon.ts';
import type { DaemonStatus } from './messages.ts';

/** A daemon, as its control socket and its admin port see it. */
export interface Subject {
  readonly command: string;
  readonly monitor: Monitor;
  readonly clock: Clock;
  /** What its options tell it to dial, without secrets. */
  readonly targets: readonly string[];
  /** Its other processes, with `--workers`. */
  readonly workers?:
    | { addTo(own: DaemonStatus, listed: number): Promise<DaemonStatus>; closeConnection(id: string): Promise<boolean> }
    | undefined;
  state: 'starting' | 'waiting' | 'ready' | 'draining';
  /** While it is waiting: for what, and why. */
  problem?: string | undefined;
  adminUrl?: string | undefined;
  running?: Pick<Running, 'endpoints' | 'topology'> | undefined;
}
