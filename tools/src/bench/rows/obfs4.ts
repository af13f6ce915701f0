import { managedClient, managedServer, OBFS4PROXY } from '@wayleave/e2e/pt/programs';
import { start } from '@wayleave/e2e/role';
import { bulkFigures, bulkRow, paired, pairingService, through, type Pairing } from '../bulk.ts';
import { relayOf, type Relay } from '../relay.ts';

async function dispatchers(service: string): Promise<Relay> {
  const server = await start(['pt-server', '--transport', 'obfs4', '--listen', '0', '--target', service]);
  const client = ['pt-client', '--bridge', server.link, '--mode', 'transparent-TCP', '--listen', '0'];
  return relayOf(await start(client), server);
}

async function obfs4proxy(): Promise<Pairing> {
  const { address, pairWith } = await pairingService();
  const [server, client] = [
    await managedServer(OBFS4PROXY, 'obfs4', address),
    await managedClient(OBFS4PROXY, 'obfs4'),
  ];
  return { pids: [client.pid ?? NaN, server.pid ?? NaN], openPair: () => pairWith(() => client.dial(server)) };
}

export const obfs4Row = bulkRow(
  { name: 'obfs4', work: 'obfs4 client and server', peer: 'obfs4proxy' },
  bulkFigures(2.5),
  { ours: through(dispatchers), peer: paired(obfs4proxy) },
);
