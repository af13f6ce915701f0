import dns from 'node:dns/promises';
import { isIP } from 'node:net';

/** All of a name's addresses, asked afresh each time. Names under `localhost` are loopback (RFC 6761), as in curl. */
export async function addressesOf(host: string): Promise<string[]> {
  if (isIP(host)) return [host];
  const found = await dns.lookup(host, { all: true }).catch((error: unknown) => {
    if (!/(?:^|\.)localhost\.?$/i.test(host)) throw error;
    return [{ address: '127.0.0.1' }, { address: '::1' }];
  });
  return [...new Set(found.map(({ address }) => address))];
}
