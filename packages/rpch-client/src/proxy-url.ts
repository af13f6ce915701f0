import { unescape } from 'node:querystring';
import { parseHostPort, UsageError, type HostPort } from '@wayleave/core';

export interface RpcProxy {
  address: HostPort;
  secure: boolean;
  credentials: { user: string; password: string } | undefined;
}

/** Reads `http[s]://[user:password@]host[:port]`. The credentials are percent-decoded, and end at the last `@`. */
export function parseRpcProxy(url: string): RpcProxy {
  const form = /^http(s?):\/\/(?:(.*)@)?([^/]*)(?:\/|\/rpc(?:withcert)?\/rpcproxy\.dll)?$/is;
  const [, secure, userInfo, place] = form.exec(url.trim()) ?? [];
  if (place === undefined) {
    throw new UsageError('BAD_PROXY_URL', 'this is not the URL of an RPC proxy', {
      hint: 'write http://user:password@HOST:PORT, or https://',
    });
  }
  const [, user = '', password = ''] = /^([^:]*):?(.*)$/s.exec(userInfo ?? '') ?? [];
  return {
    address: parseHostPort(place, secure ? 443 : 80),
    secure: Boolean(secure),
    credentials: userInfo ? { user: unescape(user), password: unescape(password) } : undefined,
  };
}
