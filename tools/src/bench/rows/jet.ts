import { randomBytes, randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import { encodeJetRequest, formatJetPath, parseJetResponse, type JetPath } from '@wayleave/core/jet';
import { startSshd } from '@wayleave/e2e/peers/openssh';
import { start, type Role } from '@wayleave/e2e/role';
import { readMessage } from '@wayleave/net';
import { connectTo, freePort, Program, waitForPort } from '@wayleave/testkit';
import { bulkFigures, bulkRow, paired, through, type Pairing } from '../bulk.ts';
import { pidOf } from '../processes.ts';
import { haproxy, relayOf, startOnPath, type PumpPath, type Relay } from '../relay.ts';
import { FASTEST_SSH } from '../tunnels.ts';
import { sessionRows } from './sessions.ts';

type Transport = 'tcp' | 'ws';

const MESSAGE_BYTES = 65_536;
const MESSAGES_IN_PAYLOAD = 64;

function startJetRelay(path: PumpPath): Promise<Role> {
  return startOnPath(path, ['jet-relay', '--listen', 'tcp://127.0.0.1:0', '--listen', 'ws://127.0.0.1:0']);
}

/** Binary messages with random masks, as a browser sends them. */
function maskedMessages(): Buffer {
  const head = Buffer.from([0x82, 0x80 | 127, 0, 0, 0, 0, 0, 0, 0, 0]);
  head.writeUInt32BE(MESSAGE_BYTES, 6);
  return Buffer.concat(
    Array.from({ length: MESSAGES_IN_PAYLOAD }, () => [head, randomBytes(4 + MESSAGE_BYTES)]).flat(),
  );
}

function upgradeRequest(path: JetPath, host: string): Buffer {
  return formatHead(`GET ${formatJetPath(path)} HTTP/1.1`, {
    Host: host,
    Connection: 'Upgrade',
    Upgrade: 'websocket',
    'Sec-WebSocket-Version': 13,
    'Sec-WebSocket-Key': randomBytes(16).toString('base64'),
  });
}

async function arrive(relay: Role, transport: Transport, path: JetPath): Promise<Socket> {
  const address = relay.address(transport);
  const socket = await connectTo(address);
  socket.write((transport === 'tcp' ? encodeJetRequest : upgradeRequest)(path, address.text));
  const { status } = await readMessage<{ status: number }>(
    socket,
    transport === 'tcp' ? parseJetResponse : parseResponseHead,
  );
  if (status !== 200 && status !== 101) throw new Error(`the relay answered ${path.action} with ${status}`);
  return socket;
}

/** The relay alone: the load generator plays both peers. */
async function relayAlone(transport: Transport, pumpPath: PumpPath): Promise<Pairing> {
  const relay = await startJetRelay(pumpPath);
  const post = (path: string): Promise<Response> =>
    fetch(`http://${relay.address('ws').text}/jet/${path}`, { method: 'POST' });
  return {
    pids: [pidOf(relay)],
    payload: transport === 'ws' ? maskedMessages() : undefined,
    async openPair() {
      const association = randomUUID();
      await (await post(`association/${association}`)).text();
      const gathered = (await (await post(`gather/${association}`)).json()) as {
        candidates: { id: string; url: string }[];
      };
      const candidate = gathered.candidates.find(({ url }) => url.startsWith(`${transport}:`))?.id ?? '';
      const sender = await arrive(relay, transport, { action: 'accept', association, candidate });
      return [sender, await arrive(relay, transport, { action: 'connect', association, candidate })];
    },
  };
}

async function exposeAndConnect(service: string): Promise<Relay> {
  const relay = await startJetRelay('splice');
  const exposer = await start(['expose', service, '--relay', relay.url('ws')]);
  return relayOf(await start(['connect', exposer.link, '--listen', '0']), relay, exposer);
}

async function sshRemoteForward(service: string): Promise<Relay> {
  const [sshd, port] = [await startSshd(), await freePort()];
  const forward = ['-N', '-R', `127.0.0.1:${port}:${service}`];
  const strict = ['-o', 'ExitOnForwardFailure=yes', '-p', String(sshd.port)];
  const ssh = new Program('ssh', [...sshd.clientArgs, ...FASTEST_SSH, ...forward, ...strict, '127.0.0.1']);
  await waitForPort(port);
  return { port, pids: [pidOf(ssh), pidOf(sshd.program)] };
}

export const jetRows = [
  bulkRow({ name: 'jet-tcp', work: 'JET tcp relay', peer: 'HAProxy, tuned' }, bulkFigures(1, 1), {
    ours: paired(() => relayAlone('tcp', 'splice')),
    peer: through(haproxy('tuned')),
  }),
  bulkRow({ name: 'jet-tcp-copy', work: 'JET tcp relay without the addon', peer: 'HAProxy' }, bulkFigures(1.2), {
    ours: paired(() => relayAlone('tcp', 'copy')),
    peer: through(haproxy('defaults')),
  }),
  bulkRow({ name: 'jet-ws', work: 'JET ws relay', peer: 'HAProxy' }, bulkFigures(0.6), {
    ours: paired(() => relayAlone('ws', 'splice')),
    peer: through(haproxy('defaults')),
  }),
  bulkRow({ name: 'expose', work: '`expose`, relay and `connect`', peer: '`ssh -R` and sshd' }, bulkFigures(1.5), {
    ours: through(exposeAndConnect),
    peer: through(sshRemoteForward),
  }),
  ...sessionRows,
];
