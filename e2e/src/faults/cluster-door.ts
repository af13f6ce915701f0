import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { exactly } from '@wayleave/core';
import { encodeJetRequest, parseJetResponse } from '@wayleave/core/jet';
import { readMessage, type Dialer } from '@wayleave/net';
import { connectTo, freePort, serveTcp } from '@wayleave/testkit';
import { REDIS_PASSWORD, startRedis } from '../jet/redis.ts';
import type { Door } from './doors.ts';
import { launch, type Subject } from './subject.ts';
import { fetcher } from './visits.ts';

/** A relay's cluster port. Its client says the hello that another relay of the cluster was overheard to say. */
export async function clusterDoor(): Promise<Door> {
  const [storePort, address] = [await freePort(), { host: '127.0.0.1', port: await freePort() }];
  await startRedis(storePort);
  const hellos = new EventEmitter<Record<string, [Buffer]>>();
  const eavesdropper = await serveTcp((socket) => {
    void readMessage(socket, (bytes) => (bytes.length < 2 ? undefined : exactly(2 + bytes.readUInt16BE())(bytes)))
      .then((hello) => hellos.emit('hello', hello))
      .finally(() => socket.destroy());
  });
  const relay = [
    'jet-relay',
    '--listen',
    '127.0.0.1:0',
    '--store',
    `redis://:${REDIS_PASSWORD}@127.0.0.1:${storePort}`,
  ];
  const cluster = ['--cluster-listen', `127.0.0.1:${address.port}`, '--cluster-address', eavesdropper.text];
  const [roles, other] = [[await launch([...relay, ...cluster])], await launch(relay)];

  async function overhear(role: Subject): Promise<Buffer> {
    const ids = { association: randomUUID(), candidate: randomUUID() };
    const [acceptor, client] = [await connectTo(role.address()), await connectTo(other.address())];
    acceptor.write(encodeJetRequest({ action: 'accept', ...ids }, 'localhost'));
    await readMessage(acceptor, parseJetResponse);
    client.write(encodeJetRequest({ action: 'connect', ...ids }, 'localhost'));
    const [hello] = (await once(hellos, 'hello')) as [Buffer];
    for (const socket of [acceptor, client]) socket.resetAndDestroy();
    return hello;
  }

  // A relay has a new token each time that it starts.
  const overheard = new Map<Subject, Buffer>();
  const enter: Door['enter'] = async (below, options) => {
    const role = roles[0] as Subject;
    const hello = overheard.get(role) ?? (await overhear(role));
    overheard.set(role, hello);
    const dial: Dialer = async (...args) => {
      const connection = await below(...args);
      connection.write(hello);
      return connection;
    };
    return fetcher(address, '/health')(dial, options);
  };
  return { roles, address, enter };
}
