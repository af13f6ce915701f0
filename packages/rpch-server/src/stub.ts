import type { Users } from '@wayleave/rpch-channel';
import { FailureLimiter, passwordLogin, serveCalls, type RpcInterface } from '@wayleave/rpch-channel/internal';
import { echoInterface, managementInterface } from './interfaces.ts';
import type { RpcService } from './service.ts';

export interface StubOptions {
  /** Served beside the management and echo interfaces. */
  interfaces?: readonly RpcInterface[] | undefined;
  /** A longer request gets a fault. By default 16 MiB. */
  maxCallBytes?: number | undefined;
  /** Who may log in with NTLM, after which every call is signed or sealed. A function is asked for each login. */
  users?: Users | (() => Users | undefined) | undefined;
}

/** A DCE/RPC server. Each client's calls run one at a time, unless their interface is `concurrent`. */
export function stubService({ interfaces = [], maxCallBytes = 16 * 1024 * 1024, users }: StubOptions = {}): RpcService {
  const statistics = { calls: 0, pdusIn: 0 };
  const listed = [...interfaces, echoInterface(maxCallBytes)];
  const served = [...listed, managementInterface(listed, statistics)];
  let limiter: FailureLimiter | undefined;
  let groups = 0;

  return (session, { clock }) => {
    session.established();
    limiter ??= new FailureLimiter(clock);
    const rules = { users: typeof users === 'function' ? users : () => users, limiter, clock };
    const login = users && passwordLogin(rules, session.connection);
    const logIn = login && ((message: Buffer) => login.step(message));
    return serveCalls(session, {
      interfaces: served,
      group: (groups++ % 0xffff_ffff) + 1,
      maxCallBytes,
      statistics,
      logIn,
    });
  };
}
