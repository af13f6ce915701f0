import { randomBytes } from 'node:crypto';
import { ProtocolError } from '@wayleave/core';
import { NtlmAcceptor } from '@wayleave/core/rpch/internal';
import type { Connection } from '@wayleave/net';
import { clientIp, type LoginRules } from './proxy/login.ts';

/** One NTLM login against the users file, under the limits on failures. `certificate` is what it may be bound to. */
export function passwordLogin(
  rules: Pick<LoginRules, 'users' | 'limiter' | 'clock'>,
  connection: Connection,
  certificate?: Buffer,
): NtlmAcceptor {
  const { limiter, clock } = rules;
  // The name stays out of the errors: people type their passwords there.
  return new NtlmAcceptor({ random: randomBytes, now: clock.now(), certificate }, (claim) => {
    const users = rules.users();
    const address = clientIp(connection);
    const user = users?.nameOf(`${claim.domain}\\${claim.user}`) ?? '';
    if (limiter.blocks(address, user)) throw new ProtocolError('RPCH_TOO_MANY_FAILURES', 'too many failed logins');
    if (users?.isProven(user, claim)) return user;
    limiter.failed(address, user);
    throw new ProtocolError('RPCH_AUTH_FAILED', 'a wrong user name or password');
  });
}
