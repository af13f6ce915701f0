import { UsageError } from '@wayleave/core';
import type { Dialer, ListenOptions, Resolver, ServerOptions, TlsServerOptions } from '@wayleave/net';
import type { SettingsOptions } from '../settings.ts';
import type { AuthScheme } from './login.ts';
import type { Users } from './users.ts';

export interface ProxyOptions extends ServerOptions, SettingsOptions {
  /** The only servers that may be dialled: `HOST:PORT` or `HOST:PORT-PORT`. */
  allow: readonly string[];
  /** `NAME[:PORT]=HOST[:PORT]`. The address that results must be allowed too. */
  map?: readonly string[] | undefined;
  /** A function is asked for each request, so it can change its answer. */
  users?: Users | (() => Users | undefined) | undefined;
  /** What `users` may log in with; by default both. */
  auth?: readonly AuthScheme[] | undefined;
  /** Refuses NTLM logins that are not bound to the certificate in `tls`, since they may have been relayed. */
  requireChannelBinding?: boolean | undefined;
  /** PEM issuers whose client certificates are a way in. A function is asked for each connection. */
  clientCa?: string | (() => string | undefined) | undefined;
  /** Lets a proxy with neither `users` nor `clientCa` listen beyond loopback. */
  allowAnonymous?: boolean | undefined;
  /** Also acts as the mixed proxy of RPC over HTTP v1. */
  v1?: boolean | undefined;
  /** False leaves out what ties a virtual connection to its user at the server. All proxies in front of that server must agree. */
  bindCookies?: boolean | undefined;
  maxTls?: '1.2' | '1.3' | undefined;
  /** Which clients are sent no RTS PDU after CONN/C2. `auto`, the default, recognises Samba. */
  quietClients?: 'auto' | 'all' | 'none' | undefined;
  dial?: Dialer | undefined;
  resolve?: Resolver | undefined;
}

export const PROXY_SCHEMES = ['http', 'https'];

export function proxyListenOptions(options: ProxyOptions): ListenOptions {
  if (options.requireChannelBinding && !options.tls) {
    throw new UsageError('MISSING_OPTION', '--require-channel-binding needs TLS that ends at this proxy', {
      hint: 'listen on https://, with --tls-cert and --tls-key',
    });
  }
  const guarded = options.users ?? options.clientCa ?? options.allowAnonymous;
  const loopbackOnly = guarded ? undefined : 'give --users FILE or --client-ca FILE, or pass --allow-anonymous';
  return { ...options, schemes: PROXY_SCHEMES, loopbackOnly, tls: tlsOf(options) };
}

/** Gives the same object for as long as its parts stay the same, since a TLS context is loaded once for each. */
function tlsOf({ tls, clientCa, maxTls }: ProxyOptions): ServerOptions['tls'] {
  if (!tls) return undefined;
  let last: { base: TlsServerOptions; ca: string | undefined; options: TlsServerOptions } | undefined;
  return () => {
    const base = typeof tls === 'function' ? tls() : tls;
    const ca = typeof clientCa === 'function' ? clientCa() : clientCa;
    if (last?.base === base && last.ca === ca) return last.options;
    // A client without a certificate may still have a password.
    const certificates = ca === undefined ? {} : { ca, requestCert: true, rejectUnauthorized: false };
    last = { base, ca, options: { ...base, ...certificates, ...(maxTls && { maxVersion: `TLSv${maxTls}` }) } };
    return last.options;
  };
}
