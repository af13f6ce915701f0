import { createHmac, randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import { bridgeHop } from '@wayleave/pt-transports';
import {
  closeLater,
  defer,
  expectEcho,
  readAll,
  readBytes,
  RecordingLogger,
  serveTcp,
  tempFile,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { createPtServer } from './index.ts';

const KEY = Buffer.alloc(32, 1);
const cookie = (key: Buffer) =>
  tempFile('cookie', Buffer.concat([Buffer.from('! Extended ORPort Auth Cookie !\n'), key]));

async function through(options) {
  const log = new RecordingLogger();
  const server = closeLater(await createPtServer({ transport: 'obfs4', listen: ['0'], log, ...options }));
  const client = await (await bridgeHop(server.link))(dialTcp)(NO_TARGET);
  defer(() => client.destroy());
  return { client, log };
}

/** tor's side of the Extended ORPort, and then an echo. */
async function extendedPort(verdict: string) {
  const records = [];
  const converse = async (socket) => {
    socket.write(Buffer.of(1, 0));
    const [theirs, ours] = [(await readBytes(socket, 33)).subarray(1), randomBytes(32)];
    const hash = (way) =>
      createHmac('sha256', KEY).update(`ExtORPort authentication ${way} hash`).update(theirs).update(ours).digest();
    socket.write(Buffer.concat([hash('server-to-client'), ours]));
    socket.write(Buffer.of(Number((await readBytes(socket, 32)).equals(hash('client-to-server')))));
    for (let head; (head = await readBytes(socket, 4)).readUInt16BE() !== 0;) {
      records.push([head.readUInt16BE(), (await readBytes(socket, head.readUInt16BE(2))).toString()]);
    }
    socket.write(Buffer.from(verdict, 'hex'));
    socket.pipe(socket);
  };
  return { records, target: await serveTcp((socket) => void converse(socket).catch(() => {})) };
}

test('an Extended ORPort is told the client and the transport', async () => {
  const { target, records } = await extendedPort('200000010010000000');
  const { client } = await through({ target, authCookieFile: cookie(KEY) });
  await expectEcho(client, 10_000);
  expect(records).toEqual([
    [1, `127.0.0.1:${client.origin.local.port}`],
    [2, 'obfs4'],
  ]);
});

test.for([
  ['EXT_OR_DENIED', '10010000', () => cookie(KEY)],
  ['EXT_OR_AUTH_FAILED', '10000000', () => cookie(Buffer.alloc(32))],
  ['EXT_OR_BAD_COOKIE', '10000000', () => cookie(Buffer.alloc(3))],
  ['EXT_OR_BAD_COOKIE', '10000000', () => '/no/such/cookie'],
] as const)('%s breaks the client, whose address stays out of the log', async ([code, verdict, file]) => {
  const { client, log } = await through({ target: (await extendedPort(verdict)).target, authCookieFile: file() });
  await expect(readAll(client)).rejects.toHaveProperty('code');
  expect(log.records).toMatchObject([{ code, client: undefined }]);
});

test.for([
  ['big-endian', '\0\x02hi'],
  ['little-endian', '\x02\0hi'],
])('transparent-UDP has a %s prefix in both directions', async ([udpLengthOrder, framed]) => {
  const service = closeLater(createSocket('udp4'));
  await once(service.bind(0, '127.0.0.1'), 'listening');
  const { client } = await through({
    target: `127.0.0.1:${service.address().port}`,
    mode: 'transparent-UDP',
    udpLengthOrder,
  });
  client.write(framed);
  const [datagram, sender] = await once(service, 'message');
  service.send(datagram, sender.port, sender.address);
  expect([datagram.toString(), (await readBytes(client, 4)).toString()]).toEqual(['hi', framed]);
});

test('a client in another mode than STUN is explained', async () => {
  const { client, log } = await through({ target: '127.0.0.1:1', mode: 'STUN' });
  client.write(Buffer.alloc(20, 0xff));
  await expect(readAll(client)).rejects.toHaveProperty('code');
  await expect.poll(() => log.records).toMatchObject([{ code: 'PT_NOT_STUN' }]);
});
