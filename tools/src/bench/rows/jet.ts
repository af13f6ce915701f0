import { randomBytes, randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import { encodeJetRequest, formatJetPath, parseJetResponse, type Candidate, type JetPath } from '@wayleave/core/jet';
import { startSshd } from '@wayleave/e2e/peers/openssh';
import { start, type Role } from '@wayleave/e2e/role';
import { readMessage } from '@wayleave/net';
import { connectTo, freePort, Program, waitForPort } from '@wayleave/testkit';
import { bulkFigures, bulkRow, bulkSample, through, type BulkContender } from '../bulk.ts';
import { Load } from '../load.ts';
import { pidOf, untilQuiet } from '../processes.ts';
import { haproxy, relayOf, startOnPath, type PumpPath, type StartRelay } from '../relay.ts';

const MESSAGE_BYTES = 32 * 1024;
const MESSAGES_IN_PAYLOAD = 128;

function startRelay(path: PumpPath): Promise<Role> {
  // The load answers no pings.
  const flags = ['--listen', 'tcp://127.0.0.1:0', '--listen', 'ws://127.0.0.1:0', '--keepalive', '0'];
  return startOnPath(path, ['jet-relay', ...flags]);
}

/** Noise as a client's masked binary WebSocket messages. To a tcp relay it is just noise. */
function noiseMessages(): Buffer {
  const header = Buffer.from([0x82, 0xfe, MESSAGE_BYTES >> 8, MESSAGE_BYTES & 0xff]);
  const maskAndPayload = (): Buffer => randomBytes(4 + MESSAGE_BYTES);
  return Buffer.concat(Array.from({ length: MESSAGES_IN_PAYLOAD }, () => [header, maskAndPayload()]).flat());
}

async function openLeg(relay: Role, transport: 'tcp' | 'ws', path: JetPath): Promise<Socket> {
  const socket = await connectTo(relay.address(transport));
  if (transport === 'tcp') {
    socket.write(encodeJetRequest(path, 'bench'));
    if ((await readMessage(socket, parseJetResponse)).status === 200) return socket;
  } else {
    const key = { 'Sec-WebSocket-Version': 13, 'Sec-WebSocket-Key': randomBytes(16).toString('base64') };
    const fields = { Host: 'bench', Upgrade: 'websocket', Connection: 'Upgrade', ...key };
    socket.write(formatHead(`GET ${formatJetPath(path)} HTTP/1.1`, fields));
    if ((await readMessage(socket, parseResponseHead)).status === 101) return socket;
  }
  throw new Error(`the relay refused to ${path.action}`);
}

async function openPair(relay: Role, transport: 'tcp' | 'ws'): Promise<Socket[]> {
  const association = randomUUID();
  const post = (verb: string): Promise<Response> =>
    fetch(`http://${relay.address('ws').text}/jet/${verb}/${association}`, { method: 'POST' });
  await post('association');
  const { candidates } = (await (await post('gather')).json()) as { candidates: Candidate[] };
  const candidate = candidates.find(({ url }) => url.startsWith(`${transport}:`))?.id ?? '';
  const acceptor = await openLeg(relay, transport, { action: 'accept', association, candidate });
  return [acceptor, await openLeg(relay, transport, { action: 'connect', association, candidate })];
}

/** The relay alone: the load itself is both peers. */
function relayAlone(transport: 'tcp' | 'ws', path: PumpPath): BulkContender {
  return async (timing) => {
    const [relay, payload] = [await startRelay(path), noiseMessages()];
    const pids = [pidOf(relay)];
    return async (streams) => {
      const pairs = await Promise.all(Array.from({ length: streams }, () => openPair(relay, transport)));
      const load = await Load.start(payload, pairs.flat());
      const outcome = await load.run({ command: 'paired', streams, ...timing }, pids);
      load.stop();
      await untilQuiet(pids);
      return bulkSample(outcome);
    };
  };
}

const exposeAndConnect: StartRelay = async (service) => {
  const relay = await startRelay('splice');
  const exposer = await start(['expose', service, '--relay', relay.url('ws')]);
  return relayOf(await start(['connect', exposer.link, '--listen', '0']), relay, exposer);
};

/** AES-GCM is OpenSSH's fastest cipher where the processor has AES, and the one that our peers use. */
const sshRemoteForward: StartRelay = async (service) => {
  const [sshd, port] = [await startSshd(), await freePort()];
  const forward = ['-N', '-c', 'aes128-gcm@openssh.com', '-R', `127.0.0.1:${port}:${service}`];
  const ssh = new Program('ssh', [...sshd.clientArgs, ...forward, '-p', String(sshd.port), '127.0.0.1']);
  await waitForPort(port);
  return { port, pids: [ssh, sshd.program].map(pidOf) };
};

export const jetRows = [
  bulkRow({ name: 'jet-tcp', work: 'JET tcp relay', peer: 'HAProxy, tuned' }, bulkFigures(1, 1), {
    ours: relayAlone('tcp', 'splice'),
    peer: through(haproxy('tuned')),
  }),
  bulkRow({ name: 'jet-tcp-copy', work: 'JET tcp relay without the addon', peer: 'HAProxy' }, bulkFigures(1.2), {
    ours: relayAlone('tcp', 'copy'),
    peer: through(haproxy('defaults')),
  }),
  bulkRow({ name: 'jet-ws', work: 'JET ws relay', peer: 'HAProxy' }, bulkFigures(0.6), {
    ours: relayAlone('ws', 'splice'),
    peer: through(haproxy('defaults')),
  }),
  bulkRow({ name: 'jet-peers', work: '`expose`, relay and `connect`', peer: '`ssh -R`' }, bulkFigures(1.5), {
    ours: through(exposeAndConnect),
    peer: through(sshRemoteForward),
  }),
];
