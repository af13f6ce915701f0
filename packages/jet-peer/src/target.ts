import { codeOf, parseAddress, parseHostPort, UsageError, type Address } from '@wayleave/core';
import { dialTcp, type Dialer } from '@wayleave/net';

export type ServiceTarget = Address & { isUdp?: true };

/** Reads `udp://` and a host and port or a bare port, or whatever `parseTarget` does. */
export function parseServiceTarget(text: string): ServiceTarget {
  const [, place] = /^udp:\/\/(.*?)\/?$/is.exec(text.trim()) ?? [];
  if (place === undefined) return parseTarget(text);
  return { ...parseHostPort(place.replace(/^:?(\d+)$/, 'localhost:$1')), isUdp: true };
}

/** Reads an address, a bare port of this machine, or the URL that a web application prints. */
function parseTarget(text: string): Address {
  const [, port] = /^:?(\d+)$/.exec(text) ?? [];
  if (port !== undefined) return parseHostPort(`localhost:${port}`);
  const [, secure, place] = /^http(s?):\/\/(.*?)\/?$/i.exec(text) ?? [];
  if (place === undefined) return parseAddress(text);
  if (/[/?#@]/.test(place)) {
    throw new UsageError('BAD_ADDRESS', 'a whole port is exposed, so its URL takes no path and no login', {
      hint: 'write http://HOST:PORT',
    });
  }
  return parseHostPort(place, secure ? 443 : 80);
}

/** An application on `localhost` listens on either loopback address, whatever the resolver gives for that name. */
export const dialService: Dialer = async (target, options) => {
  if ('path' in target || target.host.toLowerCase() !== 'localhost') return dialTcp(target, options);
  try {
    return await dialTcp({ ...target, host: '127.0.0.1' }, options);
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED') throw error;
    // A machine with no IPv6 fails in other ways, which say less than the refusal.
    return dialTcp({ ...target, host: '::1' }, options).catch(() => Promise.reject(error as Error));
  }
};
