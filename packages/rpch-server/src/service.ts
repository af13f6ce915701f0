import type { Clock } from '@wayleave/core';
import type { Session } from '@wayleave/net';

/** Serves one client, of either dialect. `session.connection` is its stream of RPC PDUs. */
export type RpcService = (session: Session, context: { clock: Clock; idleTimeoutMs: number }) => Promise<void>;
