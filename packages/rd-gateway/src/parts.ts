import type { Clock } from '@wayleave/core';
import type { passwordLogin } from '@wayleave/rpch-channel/internal';
import type { RequestPair } from './http/request-pair.ts';
import type { TunnelTable } from './tunnel-table.ts';

/** What the connections of one gateway share. */
export interface Parts {
  clock: Clock;
  tunnels: TunnelTable;
  logins: Parameters<typeof passwordLogin>[0];
  /** OUT requests whose IN request has not come. Each is under its session's handshake deadline. */
  waiting: Map<string, RequestPair>;
}
