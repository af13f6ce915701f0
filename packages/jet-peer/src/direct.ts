// Direct candidates: section 2.3.2.2.2.
import { networkInterfaces } from 'node:os';
import { parseIp, type HostPort } from '@wayleave/core';
import { encodeJetResponse, JET_VERSION, JetRefusal, parseJetRequest } from '@wayleave/core/jet';
import { closeWith, readMessage, type BoundEndpoint, type Session } from '@wayleave/net';
import type { Negotiation } from './negotiation.ts';

const MAX_DIRECT_CANDIDATES = 12;

/** Looked up for each offer, since a laptop's addresses change. A link-local IPv6 address is no use without its zone. */
export function directAddresses(endpoints: readonly BoundEndpoint[]): HostPort[] {
  const addresses = endpoints.flatMap(({ address }) => {
    if ('path' in address) return [];
    if (parseIp(address.host)?.some(Boolean)) return [address];
    return Object.values(networkInterfaces())
      .flatMap((each) => each ?? [])
      .filter(({ family, scopeid }) => (family === 'IPv4' || address.host === '::') && !scopeid)
      .sort((a, b) => Number(a.internal) - Number(b.internal))
      .map((each) => ({ host: each.address, port: address.port }));
  });
  return addresses.slice(0, MAX_DIRECT_CANDIDATES);
}

/** Answers a connect on the direct listener, as a relay would. Only ids from an answer get any further. */
export async function serveDirect(
  session: Session,
  find: (association: string) => Negotiation | undefined,
): Promise<void> {
  const { connection } = session;
  const { version, path } = await readMessage(connection, parseJetRequest);
  const refuse = (refusal: JetRefusal): Promise<void> => {
    session.report(refusal);
    return closeWith(connection, encodeJetResponse({ refusal }));
  };
  if (version !== JET_VERSION || !path) return refuse(new JetRefusal('JET_UNSUPPORTED_VERSION'));
  if (path.action === 'test') return closeWith(connection, encodeJetResponse());
  const negotiation = path.action === 'connect' ? find(path.association) : undefined;
  if (!negotiation?.unusedDirectIds.delete(path.candidate)) return refuse(new JetRefusal('JET_UNKNOWN_CANDIDATE'));
  connection.write(encodeJetResponse());
  session.expectHandshake();
  negotiation.add(path.candidate, { connection, session });
}
