import { start, type Role } from '@wayleave/e2e/role';
import { PASSWORD, startProxy, startServer, USER } from '@wayleave/e2e/rpch/roles';
import { bulkFigures, bulkRow, through } from '../bulk.ts';
import { chain, haproxy, relayOf, type Relay } from '../relay.ts';

const urlOf = (proxy: Role): string => `http://${USER}:${PASSWORD}@${proxy.address().text}`;

async function fourRoles(service: string): Promise<Relay> {
  const server = await startServer('--forward', service);
  const [inbound, outbound] = [await startProxy('rpch-inproxy', server), await startProxy('rpch-outproxy', server)];
  const proxies = ['--proxy', urlOf(inbound), '--out-proxy', urlOf(outbound)];
  const client = await start(['rpch-client', '--listen', '0', ...proxies, server.address().text]);
  return relayOf(client, inbound, outbound, server);
}

export const rpchRow = bulkRow(
  { name: 'rpch', work: 'RPC over HTTP, four roles', peer: 'three HAProxy hops' },
  bulkFigures(0.5),
  { ours: through(fourRoles), peer: through(chain(haproxy('defaults'), haproxy('defaults'), haproxy('defaults'))) },
);
