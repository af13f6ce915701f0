import { randomBytes } from 'node:crypto';
import { formatAddress, ProtocolError, type Address, type Clock } from '@wayleave/core';
import {
  describeStatus,
  formatHead,
  offeredSchemes,
  parseFinalResponseHead,
  type ResponseHead,
} from '@wayleave/core/http';
import { readBody, responseFraming } from '@wayleave/core/internal';
import type { Connection, DialOptions } from '../connection.ts';
import { readMessage } from '../handshake.ts';
import { systemClock } from '../system-clock.ts';
import type { TlsConnection } from '../tls/tls.ts';
import { credentialsRefused, destinationOf, type UpstreamProxy } from './proxy-url.ts';
import { proxyRefused } from './socks.ts';

/** In the order that we prefer. Negotiate carries bare NTLM messages, as Windows sends them without Kerberos. */
const SCHEMES = ['NTLM', 'Negotiate', 'Basic'] as const;
type Scheme = (typeof SCHEMES)[number];

const MAX_ERROR_PAGE_BYTES = 1024 * 1024;

/** Runs `talk` on a new connection to the proxy. */
export type ProxyVisit = <T>(
  options: DialOptions | undefined,
  talk: (connection: Connection) => Promise<T>,
) => Promise<T>;

/**
 * Tunnels by CONNECT. A login begins with the scheme that last worked, at first Basic. Each other scheme gets a new
 * connection, because many proxies close theirs after a refusal.
 */
export function httpTunnels(
  proxy: UpstreamProxy,
): (visit: ProxyVisit, target: Address, options: DialOptions | undefined) => Promise<Connection> {
  let known: Scheme = 'Basic';
  return async (visit, target, options) => {
    const tried: Scheme[] = [];
    for (let scheme: Scheme | undefined = known; ; options = { ...options, onHop: undefined }) {
      const login: Login = { scheme, credentials: proxy.credentials, clock: options?.clock ?? systemClock };
      const { connection, response, challenged } = await visit(options, (fresh) => connect(fresh, target, login));
      if (response.status >= 200 && response.status <= 299) {
        known = scheme;
        return connection;
      }
      connection.destroy();
      // tinyproxy answers wrong credentials with 401.
      if (response.status !== 407 && response.status !== 401)
        throw proxyRefused(destinationOf(target), describeStatus(response));
      // A wrong password is not sent again, since each try counts towards locking the account.
      if (challenged) throw credentialsRefused(proxy);
      tried.push(scheme);
      const offered = offeredSchemes(response.headers.get('proxy-authenticate'));
      const usable = SCHEMES.filter((ours) => offered.some((name) => name.toLowerCase() === ours.toLowerCase()));
      if (offered.length > 0 && usable.length === 0) throw unsupported(offered.join(' or '));
      scheme = usable.find((each) => !tried.includes(each));
      if (proxy.credentials && scheme) continue;
      if (proxy.credentials && usable.join() === 'Negotiate') throw unsupported('Kerberos (Negotiate without NTLM)');
      throw credentialsRefused(proxy);
    }
  };
}

interface Login {
  scheme: Scheme;
  credentials: UpstreamProxy['credentials'];
  clock: Clock;
}

interface Outcome {
  connection: Connection;
  response: ResponseHead;
  /** The response is the verdict on our answer to an NTLM challenge. */
  challenged?: boolean;
}

async function connect(connection: Connection, target: Address, login: Login): Promise<Outcome> {
  const { scheme, credentials, clock } = login;
  const authority = formatAddress(destinationOf(target));
  const ask = (token?: Buffer): Promise<ResponseHead> => {
    const fields = {
      Host: authority,
      'Proxy-Authorization': token && `${scheme} ${token.toString('base64')}`,
      'Proxy-Connection': scheme === 'Basic' ? undefined : 'Keep-Alive',
    };
    connection.write(formatHead(`CONNECT ${authority} HTTP/1.1`, fields));
    return readMessage(connection, parseFinalResponseHead);
  };
  if (!credentials || scheme === 'Basic') {
    return {
      connection,
      response: await ask(credentials && Buffer.from(`${credentials.user}:${credentials.password}`)),
    };
  }

  const { ntlmAuthenticate, ntlmNegotiate } = await import('@wayleave/core/rpch');
  const response = await ask(ntlmNegotiate());
  // The base64 of NTLM's signature.
  const [challenge] = /\bTlRMTVNTUA[\w+/=]+/.exec(response.headers.get('proxy-authenticate') ?? '') ?? [];
  if (response.status !== 407 || !challenge) return { connection, response };
  if (['connection', 'proxy-connection'].some((name) => /\bclose\b/i.test(response.headers.get(name) ?? ''))) {
    throw new ProtocolError('PROXY_AUTH_FAILED', 'the proxy closed the connection in the middle of the NTLM login', {
      hint: 'have it, and whatever stands in front of it, keep connections alive',
    });
  }
  // A proxy that keeps the connection and announces no body has sent none.
  const framing = responseFraming(response, 'CONNECT');
  if (framing !== 'until-close') await readBody(connection, framing, MAX_ERROR_PAGE_BYTES);
  const certificate = (connection as Partial<TlsConnection>).getPeerX509Certificate?.()?.raw;
  const context = { random: randomBytes, now: clock.now(), certificate };
  const answer = ntlmAuthenticate(Buffer.from(challenge, 'base64'), credentials, context);
  return { connection, response: await ask(answer), challenged: true };
}

function unsupported(schemes: string): ProtocolError {
  return new ProtocolError(
    'PROXY_AUTH_UNSUPPORTED',
    `the proxy wants a login by ${schemes.slice(0, 80)}, which we lack`,
    {
      hint: 'have it allow NTLM or Basic, or go through a local proxy that logs in for you',
    },
  );
}
