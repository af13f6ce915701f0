import { randomBytes } from 'node:crypto';
import { CellCommand, DestroyReason, hopLayers, RelayCommand, startFast } from '@wayleave/core/tor';
import { eventually, ManualClock } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { OnionService } from '../../test/onion-service.ts';
import { RawCircuit, RawLink, rawRelay } from '../../test/raw-peer.ts';
import { nextKeys, startRelay } from '../../test/relays.ts';

const { establishIntro, introEstablished, introduce1, introduce2, introduceAck, drop } = RelayCommand;
const { establishRendezvous, rendezvousEstablished, rendezvous1, rendezvous2 } = RelayCommand;
const COOKIE = Buffer.alloc(20, 7);

async function setUp(options) {
  const relay = await startRelay(options);
  const { link: keys } = await nextKeys();
  const service = new OnionService();
  const laterHop = async () => (await RawLink.to(relay, { keys })).create(relay);

  /** With CREATE_FAST, whose answer shows the nonce. */
  async function firstHop() {
    const [link, handshake] = [await RawLink.to(relay), startFast()];
    const { circuitId, payload } = await link.ask({ command: CellCommand.createFast, payload: handshake.request });
    const { forward, backward } = hopLayers(handshake.finish(payload));
    const circuit = new RawCircuit(link, circuitId, { outbound: forward, inbound: backward });
    return Object.assign(circuit, { nonce: Buffer.from(payload.subarray(20, 40)) });
  }

  async function introductionPoint(settings) {
    const circuit = await firstHop();
    circuit.send(establishIntro, { data: service.establishIntro(circuit.nonce, settings) });
    expect(await circuit.next()).toMatchObject({ command: introEstablished, data: Buffer.of(0) });
    return circuit;
  }

  const clients = await RawLink.to(relay, { keys });
  async function introduce(data = service.introduce1()) {
    const client = await clients.create(relay);
    client.send(introduce1, { data });
    return (await client.until(introduceAck)).data.readUInt16BE();
  }

  async function waitingClient() {
    const client = await laterHop();
    client.send(establishRendezvous, { data: COOKIE });
    expect(await client.next()).toMatchObject({ command: rendezvousEstablished });
    return client;
  }
  return { relay, service, laterHop, firstHop, introductionPoint, introduce, waitingClient };
}

test("an introduction goes to the service's latest circuit, for as long as that lasts", async () => {
  const { relay, service, introductionPoint, introduce } = await setUp();
  expect([await introduce(), await introduce(randomBytes(200))]).toEqual([1, 2]);
  const [former, latest] = [await introductionPoint(), await introductionPoint()];
  expect(await former.destroyed()).toBe(DestroyReason.finished);
  const data = service.introduce1();
  expect(await introduce(data)).toBe(0);
  expect(await latest.next()).toMatchObject({ command: introduce2, data });
  latest.link.socket.destroy();
  await eventually(() => expect(relay.gauge('meeting_circuits')).toBe(0));
  expect(await introduce()).toBe(1);
});

const ONE_A_SECOND = new Map(
  Object.entries({ Defense: 1, RatePerSec: 1, BurstPerSec: 2 }).map(([name, value]) => [
    `HiddenServiceEnableIntroDoS${name}`,
    value,
  ]),
);

test.each([
  ['the service', new Map(), [1, 2], [0, 0, 1, 0, 1]],
  ['the consensus', ONE_A_SECOND, undefined, [0, 0, 1, 0, 1]],
  ['the service, which wants none', ONE_A_SECOND, [0, 0], [0, 0, 0, 0, 0]],
])('the rate of introductions follows %s', async (_who, params, limit, expected) => {
  const clock = new ManualClock(Date.now());
  const { introductionPoint, introduce } = await setUp({ clock, consensusParams: () => params });
  await introductionPoint({ limit });
  const burst = [await introduce(), await introduce(), await introduce()];
  clock.advance(1000);
  expect([...burst, await introduce(), await introduce()]).toEqual(expected);
});

test('a rendezvous joins two circuits once, and one ends with the other after its last cell', async () => {
  const { relay, laterHop, waitingClient } = await setUp();
  const [client, service, latecomer] = [await waitingClient(), await laterHop(), await laterHop()];
  service.send(rendezvous1, { data: Buffer.concat([COOKIE, Buffer.from('handshake')]) });
  expect(await client.next()).toMatchObject({ command: rendezvous2, data: Buffer.from('handshake') });
  latecomer.send(rendezvous1, { data: COOKIE });
  expect(await latecomer.destroyed()).toBe(DestroyReason.protocol);

  const shared = randomBytes(72);
  const [atClient, atService] = [hopLayers(shared), hopLayers(shared)];
  client.hops.push({ outbound: atClient.forward, inbound: atClient.backward });
  service.hops.push({ outbound: atService.backward, inbound: atService.forward });
  client.send(drop, { data: Buffer.from('there'), early: true });
  expect(await service.next()).toMatchObject({ data: Buffer.from('there'), early: false });
  service.send(drop, { data: Buffer.from('back') });
  service.link.send(CellCommand.destroy, Buffer.of(DestroyReason.finished), service.id);
  expect([await client.next(), await client.next()]).toMatchObject([
    { data: Buffer.from('back') },
    { destroyed: DestroyReason.finished },
  ]);
  expect(relay.gauge('meeting_circuits')).toBe(0);
});

describe('a circuit is destroyed for', () => {
  const sending = (circuit, command, ...bodies) => {
    for (const data of bodies) circuit.send(command, { data });
    return circuit;
  };
  test.each([
    [
      'an introduction key bound to another circuit',
      'TOR_BAD_INTRODUCTION',
      async ({ firstHop, service }) =>
        sending(await firstHop(), establishIntro, service.establishIntro(randomBytes(20))),
    ],
    [
      'an introduction key signed by a stranger',
      'TOR_BAD_INTRODUCTION',
      async ({ firstHop, service }) => {
        const circuit = await firstHop();
        return sending(
          circuit,
          establishIntro,
          service.establishIntro(circuit.nonce, { signer: new OnionService().key }),
        );
      },
    ],
    [
      'a second introduction',
      'TOR_BAD_MEETING',
      async ({ laterHop, service }) =>
        sending(await laterHop(), introduce1, service.introduce1(), service.introduce1()),
    ],
    [
      'an introduction at its first hop',
      'TOR_BAD_MEETING',
      async ({ firstHop, service }) => sending(await firstHop(), introduce1, service.introduce1()),
    ],
    [
      'a cookie at its first hop',
      'TOR_BAD_MEETING',
      async ({ firstHop }) => sending(await firstHop(), establishRendezvous, COOKIE),
    ],
    [
      'a short cookie',
      'TOR_BAD_MEETING',
      async ({ laterHop }) => sending(await laterHop(), establishRendezvous, randomBytes(19)),
    ],
    [
      'a second cookie',
      'TOR_BAD_MEETING',
      async ({ waitingClient }) => sending(await waitingClient(), establishRendezvous, randomBytes(20)),
    ],
    [
      'a cookie in use',
      'TOR_BAD_MEETING',
      async ({ waitingClient, laterHop }) => sending(await waitingClient().then(laterHop), establishRendezvous, COOKIE),
    ],
    [
      'a rendezvous with itself',
      'TOR_BAD_MEETING',
      async ({ waitingClient }) => sending(await waitingClient(), rendezvous1, COOKIE),
    ],
    [
      'extending a meeting point',
      'TOR_BAD_EXTEND',
      async ({ waitingClient }) => {
        const client = await waitingClient();
        client.startExtend(await rawRelay());
        return client;
      },
    ],
  ])('%s', async (_fault, code, commit) => {
    const scene = await setUp();
    const circuit = await commit(scene);
    expect([await circuit.destroyed(), scene.relay.failures()[0]]).toEqual([DestroyReason.protocol, code]);
  });
});
