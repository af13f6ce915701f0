import { randomUUID } from 'node:crypto';
import { encodeJetRequest, parseJetResponse } from '@wayleave/core/jet';
import { boundEndpoint, listen, readMessage } from '@wayleave/net';
import { closeLater, connectTo, ManualClock, readAll } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { directAddresses, serveDirect } from './direct.ts';
import { Negotiation } from './negotiation.ts';

test("a wildcard listener stands for the machine's own addresses", () => {
  const addresses = directAddresses([boundEndpoint('tcp', { host: '0.0.0.0', port: 5 })]);
  expect(addresses.filter(({ host }) => host === '0.0.0.0' || host.includes(':'))).toEqual([]);
  expect(addresses.at(-1)).toEqual({ host: '127.0.0.1', port: 5 });
});

test('only an id from the answer gets in, once, and the first byte selects it and closes the rest', async () => {
  const [association, ...ids] = [randomUUID(), randomUUID(), randomUUID()];
  let negotiation;
  const selected = new Promise((resolve) => (negotiation = new Negotiation(new ManualClock(), resolve)));
  for (const id of ids) negotiation.unusedDirectIds.add(id);
  const find = (id) => (id === association ? negotiation : undefined);
  const server = closeLater(await listen({ listen: ['0'] }, (_, session) => serveDirect(session, find)));
  async function connect(path) {
    const socket = await connectTo(server.endpoints[0].address);
    socket.write(encodeJetRequest({ action: 'connect', association, candidate: ids[0], ...path }, 'h'));
    return { socket, ...(await readMessage(socket, parseJetResponse)) };
  }

  const attempts = [];
  const paths = [
    { association: randomUUID() },
    { candidate: randomUUID() },
    { action: 'accept' },
    {},
    {},
    { candidate: ids[1] },
  ];
  for (const path of paths) attempts.push(await connect(path));
  expect(attempts.map(({ status }) => status)).toEqual([404, 404, 404, 200, 404, 200]);
  attempts[5].socket.end('first');
  expect(String(await readAll((await selected).connection))).toBe('first');
  expect(await readAll(attempts[3].socket)).toHaveLength(0);
});
