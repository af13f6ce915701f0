import { TRANSPORTS } from '@wayleave/core/jet';
import { defer, digestOf, eventually, expectEcho, noise, readAll, readBytes, serveTcp } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { complaints, startConnect, startExpose, startTlsRelay } from '../../src/jet/topology.ts';

const MB = 1_000_000;
let relay, exposer, trust, serveNext;

beforeAll(async () => {
  ({ relay, trust } = await startTlsRelay());
  exposer = await startExpose(await serveTcp((socket) => serveNext(socket)), relay.url('wss'), ...trust);
});

describe.each(TRANSPORTS)('over %s', (transport) => {
  let local;

  beforeAll(async () => {
    local = await startConnect(`${exposer.link}?transports=${transport}`, ...trust, '--log-level', 'debug');
  });

  test('a server that speaks first is heard, and its reply after the half-close arrives (chisel#535, frp#4967)', async () => {
    const earlier = complaints(relay, exposer).length;
    serveNext = (socket) => {
      socket.write('hello');
      void readAll(socket).then((request) => socket.end(`got ${request.toString()}`));
    };
    for (let round = 0; round < 5; round++) {
      const client = await local.open();
      expect((await readBytes(client, 5)).toString()).toBe('hello');
      expect((await readAll(client.end('it'))).toString()).toBe('got it');
    }
    await local.logged({ candidate: `${relay.url(transport)}?ctype=relay` });
    expect(complaints(relay, exposer, local).slice(earlier)).toEqual([]);
  });

  test("an upload goes on after the server's half-close", async () => {
    const uploaded = new Promise((resolve) => (serveNext = (socket) => resolve(digestOf(socket.end('bye')))));
    const client = await local.open();
    expect((await readAll(client)).toString()).toBe('bye');
    const upload = noise(2 * MB);
    upload.pipe(client);
    expect(await uploaded).toEqual({ size: 2 * MB, digest: upload.digest() });
  });

  test('256 MB each way arrive with the same hash', async () => {
    serveNext = (socket) => socket.pipe(socket);
    await expectEcho(await local.open(), 256 * MB);
  }, 300_000);

  test('a stalled reader stops the writer, and grows no process', async () => {
    const roles = [relay, exposer, local];
    const before = roles.map((role) => role.residentBytes());
    const accepted = new Promise((resolve) => (serveNext = resolve));
    const client = await local.open();
    const server = await accepted;
    defer(() => client.resetAndDestroy());
    noise(4000 * MB).pipe(client);
    noise(4000 * MB).pipe(server);

    let [written, stillPolls] = [0, 0];
    await eventually(() => {
      const now = client.bytesWritten + server.bytesWritten;
      [written, stillPolls] = [now, now === written ? stillPolls + 1 : 0];
      expect(stillPolls).toBeGreaterThan(20);
    });
    // What was written is all that the kernel and the three processes can be holding.
    expect(written).toBeLessThan(200 * MB);
    roles.forEach((role, index) => expect(role.residentBytes() - before[index]).toBeLessThan(64 * MB));
  });
});
