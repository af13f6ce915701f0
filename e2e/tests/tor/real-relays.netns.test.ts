import { finished } from 'node:stream/promises';
import {
  closeLater,
  describeWithPeers,
  echoServer,
  eventually,
  expectEcho,
  freePort,
  ManualClock,
} from '@wayleave/testkit';
import { readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { createTorClient, fetchDescriptor, hopFromDescriptor, openCircuit } from '@wayleave/tor-link';
import { beforeAll, expect, test } from 'vitest';
import { TOR_PEERS } from '../../src/peers/tor-network.ts';
import { exitLines, startTorRelay, type TorRelay } from '../../src/peers/tor-node.ts';
import { wayleave } from '../../src/role.ts';
import { dialThrough, EXIT_TO_LOOPBACK, startRelay } from '../../src/tor/relays.ts';

const without = (hop, ...names) => names.reduce((text, name) => text.replace(new RegExp(`&${name}=[^&]*`), ''), hop);

describeWithPeers(TOR_PEERS, 'our client and real relays', () => {
  let first: TorRelay;
  let exit: TorRelay;
  let hops: string[];

  beforeAll(async () => {
    const exitTo = ['ExitPolicy reject *:25', ...exitLines()];
    [first, exit] = await Promise.all([startTorRelay('first'), startTorRelay('exit', exitTo)]);
    hops = [first.hop, exit.hop];
    // tor exits nowhere until it has made its descriptor.
    for (const hop of hops) await eventually(() => fetchDescriptor([hop]));
  });

  const expectWorks = async (path, options) => {
    await expectEcho(await dialThrough(path, await echoServer(), options), 600_000, { halfClose: false });
  };

  test.each([3, 4, 5])('agree on link version %i', (version) =>
    expectWorks([`${first.hop}&link=${version}`, exit.hop]),
  );

  test('agree on ntor', () => expectWorks(hops.map((hop) => without(hop, 'ed'))));

  test('agree on CREATE_FAST', () => expectWorks([without(first.hop, 'ntor'), exit.hop]));

  test('agree on optimistic data', () => expectWorks(hops, { optimisticData: true }));

  test('agree on TRUNCATE, DROP and RESOLVE', async () => {
    const ours = await startRelay();
    const circuit = closeLater(await openCircuit([first.hop, ours.link]));
    await circuit.truncate(1);
    await circuit.extend(exit.hop);
    const stream = await circuit.openStream(await echoServer());
    stream.write('before ');
    circuit.pad();
    stream.write('after');
    expect(String(await readBytes(stream, 12))).toBe('before after');
    await expect(circuit.resolve('127.0.0.1')).rejects.toMatchObject({
      code: expect.stringMatching(/ENOTFOUND|EAI_AGAIN/),
    });
  });

  test("a real exit's refusals and resets keep their meaning", async () => {
    const { dial } = closeLater(createTorClient({ hops }));
    await expect(dial({ host: '127.0.0.1', port: 25 })).rejects.toMatchObject({ code: 'TARGET_FORBIDDEN' });
    // This release of tor can mistake a refusal for an unknown error, and then says MISC.
    await expect(dial({ host: '127.0.0.1', port: await freePort() })).rejects.toMatchObject({
      code: expect.stringMatching(/ECONNREFUSED|TOR_STREAM_ENDED/),
    });
    const stream = await dial(await serveTcp((socket) => socket.once('data', () => socket.resetAndDestroy())));
    await expect(readAll(stream.end('go'))).rejects.toMatchObject({ code: 'ECONNRESET' });
    await expect(dialThrough([exit.hop], await echoServer())).rejects.toMatchObject({ code: 'TOR_STREAM_REFUSED' });
  });

  test('through a real exit, a reply sent after our half-close arrives whole', async () => {
    let onSocket;
    const accepted = new Promise((resolve) => (onSocket = resolve));
    const service = await serveTcp(onSocket);
    const stream = await dialThrough(hops, service);
    await finished(stream.end('request'), { readable: false });
    const socket = await accepted;
    await readBytes(socket, 7);
    socket.end(Buffer.alloc(2_000_000));
    expect(await readAll(stream)).toHaveLength(2_000_000);

    const greeter = await serveTcp((each) => each.once('data', (name) => each.end(`hello ${String(name)}`)));
    expect(await wayleave(['connect', ...hops, greeter.text], { input: 'tor' })).toEqual({
      code: 0,
      stdout: 'hello tor',
      stderr: '',
    });
  });

  test('behind a real relay, our own exit still passes a half-close on', async () => {
    await expectEcho(
      await dialThrough([first.hop, (await startRelay(...EXIT_TO_LOOPBACK)).link], await echoServer()),
      600_000,
    );
  });

  test('a real exit answers the sign of life that a quiet stream asks for', async () => {
    const clock = new ManualClock(Date.now());
    const stream = await dialThrough(hops, await echoServer(), { clock });
    // Nothing shows when an answer has come, so each tick waits for a longer exchange with the same relays.
    for (let ticks = 0; ticks < 6; ticks++) {
      clock.advance(15_000);
      await fetchDescriptor(hops);
    }
    await expectEcho(stream, 1000, { halfClose: false });
  });

  test('a wrong identity is named at its hop, first or later', async () => {
    const wrong = (hop) => hop.replace(/id=\w+/, `id=${'AB'.repeat(20)}`);
    for (const [index, hop] of hops.entries()) {
      await expect(openCircuit(hops.with(index, wrong(hop)))).rejects.toMatchObject({ hop: hop.split('?')[0] });
    }
  });

  test('a real relay serves a descriptor that becomes its hop, and refuses what tor has dropped', async () => {
    const descriptor = await fetchDescriptor([without(first.hop, 'ntor', 'ed')]);
    expect(hopFromDescriptor(descriptor)).toBe(first.hop);
    await expect(openCircuit([hopFromDescriptor(descriptor, { legacy: true })])).rejects.toMatchObject({
      code: 'TOR_CIRCUIT_REFUSED',
    });
  });

  test('a relay with --legacy still works between real ones', async () => {
    await expectWorks([first.hop, (await startRelay('--legacy')).link, exit.hop]);
  });
});
