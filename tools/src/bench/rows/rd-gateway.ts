import { Duplex } from 'node:stream';
import { connect } from 'node:tls';
import { once } from 'node:events';
import { haproxyPem, startHaproxy } from '@wayleave/e2e/peers/haproxy';
import { openChannel } from '@wayleave/e2e/rdg/client';
import { startGateway, tokenFor } from '@wayleave/e2e/rdg/gateway';
import { asConnection, type Connection } from '@wayleave/net';
import { connectTo, createAuthority, freePort } from '@wayleave/testkit';
import { bulkFigures, bulkRow, paired, pairingService } from '../bulk.ts';
import { pidOf } from '../processes.ts';

/** As much as we read at a time. */
const BUFFER_BYTES = 256 * 1024;
const CIPHER = 'TLS_AES_128_GCM_SHA256';

/** Gives the bare socket after the handshakes, so that the load counts ciphertext and decrypts nothing. */
async function pastTls(port: number, handshake?: (tls: Connection) => Promise<unknown>): Promise<Connection> {
  const socket = await connectTo({ host: '127.0.0.1', port });
  const wire = new Duplex({ read() {}, write: (chunk: Buffer, _encoding, done) => void socket.write(chunk, done) });
  const onData = (chunk: Buffer): void => void wire.push(chunk);
  socket.on('data', onData);
  const tls = asConnection(
    connect({ socket: wire, ciphers: CIPHER, minVersion: 'TLSv1.3', rejectUnauthorized: false }),
  );
  await once(tls, 'secureConnect');
  await handshake?.(tls);
  return asConnection(socket.off('data', onData));
}

const ours = paired(async () => {
  const { address, pairWith } = await pairingService();
  const gateway = await startGateway('--desktop', `load=${address.text}`, '--max-tunnels-per-user', '1000');
  const token = await tokenFor('alice');
  const dial = () => pastTls(gateway.address().port, (tls) => openChannel(tls, token, 'load'));
  return { pids: [pidOf(gateway)], openPair: () => pairWith(dial) };
});

const peer = paired(async () => {
  const [{ address, pairWith }, port] = [await pairingService(), await freePort()];
  const pem = haproxyPem(await (await createAuthority()).issue());
  const listen = ['listen tls', 'no log', `bind 127.0.0.1:${port} ssl crt ${pem}`, `server service ${address.text}`];
  const haproxy = await startHaproxy(['global', `tune.bufsize ${BUFFER_BYTES}`, ...listen].join('\n'));
  return { pids: [pidOf(haproxy)], openPair: () => pairWith(() => pastTls(port)) };
});

export const rdGatewayRow = bulkRow(
  { name: 'rd-gateway', work: 'RD Gateway, WebSocket over TLS', peer: 'HAProxy ending TLS, 256 KiB buffers' },
  bulkFigures(0.5),
  { ours, peer },
);
