import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { TLSSocket } from 'node:tls';
import { ProtocolError, type Clock } from '@wayleave/core';
import type { RequestHead } from '@wayleave/core/http';
import { CERTIFICATE_PATH, NTLM_SPLIT, NTLM_UNBOUND, NtlmChallenge, ntlmMessageType } from '@wayleave/core/rpch';
import type { Connection } from '@wayleave/net';
import type { FailureLimiter } from './failure-limiter.ts';
import type { Users } from './users.ts';

export type AuthScheme = 'ntlm' | 'basic';

export interface LoginRules {
  users(): Users | undefined;
  schemes: readonly AuthScheme[];
  /** True if a client certificate is a way in. */
  takesCertificates: boolean;
  /** NTLM answers must name the certificate of our TLS listener. */
  requireChannelBinding?: boolean | undefined;
  limiter: FailureLimiter;
  /** How long a refused IN channel stays open. FreeRDP reads the reason from its OUT channel, unless this closes first. */
  holdRefusalMs?: number | undefined;
  clock: Clock;
}

export type Verdict =
  /** `user` is empty on a proxy that is open to all. */
  | { user: string }
  /** Without a `failure`, it is a step of the exchange. */
  | { status: 401 | 403 | 429; reason?: string; offers?: string[]; failure?: Error };

const OFFERS = { ntlm: 'NTLM', basic: 'Basic realm="RPC proxy", charset="UTF-8"' };

/** The authentication of one HTTP connection. NTLM takes two requests on it. */
export class Login {
  readonly #rules: LoginRules;
  readonly #connection: Connection;
  #challenge: NtlmChallenge | undefined;

  constructor(rules: LoginRules, connection: Connection) {
    this.#rules = rules;
    this.#connection = connection;
  }

  judge(head: RequestHead, path: string): Verdict {
    const { schemes, takesCertificates } = this.#rules;
    const users = this.#rules.users();
    if (!users && !takesCertificates) return { user: '' };
    if (path === CERTIFICATE_PATH || !users) return this.#byCertificate();

    const challenge = this.#challenge;
    this.#challenge = undefined;
    const [, name = '', token = ''] = /^(\w+) +(\S+)$/.exec(head.headers.get('authorization') ?? '') ?? [];
    const scheme = schemes.find((each) => each === name.toLowerCase());
    const bytes = Buffer.from(token, 'base64');
    if (scheme === 'basic') {
      const [login = '', ...password] = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1').split(':');
      return this.#attempt(users.nameOf(login), (user) => users.hasPassword(user, password.join(':')));
    }
    if (scheme === 'ntlm' && ntlmMessageType(bytes) === 1) {
      const certificate = this.#tls?.getX509Certificate()?.raw;
      this.#challenge = new NtlmChallenge(bytes, { random: randomBytes, now: this.#rules.clock.now(), certificate });
      return { status: 401, offers: [`NTLM ${this.#challenge.message.toString('base64')}`] };
    }
    if (scheme === 'ntlm' && !challenge && ntlmMessageType(bytes) === 3) {
      const { reason, hint } = NTLM_SPLIT;
      const message = 'an NTLM answer came on another connection than its challenge';
      return { ...this.#ask(new ProtocolError('RPCH_NTLM_SPLIT', message, { hint })), reason };
    }
    if (scheme !== 'ntlm' || !challenge) return this.#ask();
    if (this.#rules.requireChannelBinding && !challenge.isBound(bytes)) {
      const message = "an NTLM login was not bound to this proxy's certificate";
      const failure = new ProtocolError('RPCH_NTLM_UNBOUND', message, { hint: NTLM_UNBOUND.hint });
      return { ...this.#ask(failure), reason: NTLM_UNBOUND.reason };
    }
    const claim = challenge.claimOf(bytes);
    return this.#attempt(users.nameOf(`${claim.domain}\\${claim.user}`), (user) => users.isProven(user, claim));
  }

  get #tls(): TLSSocket | undefined {
    return this.#connection instanceof TLSSocket ? this.#connection : undefined;
  }

  #ask(failure?: Error): Verdict {
    return { status: 401, offers: this.#rules.schemes.map((scheme) => OFFERS[scheme]), ...(failure && { failure }) };
  }

  /** The name stays out of the errors: people type their passwords there. */
  #attempt(user: string, holds: (user: string) => boolean): Verdict {
    const { limiter } = this.#rules;
    const address = clientIp(this.#connection);
    if (limiter.blocks(address, user)) {
      return { status: 429, failure: new ProtocolError('RPCH_TOO_MANY_FAILURES', 'too many failed logins') };
    }
    if (holds(user)) return { user };
    limiter.failed(address, user);
    return this.#ask(new ProtocolError('RPCH_AUTH_FAILED', 'a wrong user name or password'));
  }

  #byCertificate(): Verdict {
    const trusted = this.#rules.takesCertificates && this.#tls?.authorized;
    const subject = trusted ? this.#tls?.getPeerX509Certificate()?.subject : undefined;
    // No name in a users file has a colon.
    if (subject) return { user: `certificate: ${subject.replaceAll('\n', ', ')}` };
    return { status: 403, failure: new ProtocolError('RPCH_AUTH_FAILED', 'no trusted client certificate was shown') };
  }
}

/** All zeros for a client on a Unix socket. */
export function clientIp({ origin: { remote } }: Connection): string {
  return remote && 'host' in remote ? remote.host.replace(/%.*/, '') : '0.0.0.0';
}
