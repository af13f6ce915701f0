// The promises of a Connection, for every transport in the table.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { formatBridgeLink, parseBridge } from '@wayleave/core/pt';
import { createRoute, dialTcp, NO_TARGET, systemClock } from '@wayleave/net';
import { closeLater, connectTo, defer, echoServer, eventually, expectEcho, noise, readAll } from '@wayleave/testkit';
import { readBytes, serveTcp } from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { bridgeHop, loadTransport, TRANSPORT_NAMES, transportHopKind } from './index.ts';

async function serveTransport(transport: string, target, options = {}) {
  const serve = (await loadTransport(transport)).server({});
  const server = closeLater(await serve({ listen: ['0'], ...options }, (session) => session.forward(dialTcp, target)));
  const bridge = { transport, address: server.endpoints[0].address, args: server.args };
  return { server, bridge, link: formatBridgeLink(bridge) };
}

async function dial(links: string[], options = {}) {
  const route = closeLater(await createRoute(links, { kinds: transportHopKind }));
  const connection = await route.dial(NO_TARGET, options);
  defer(() => connection.destroy());
  return connection;
}

/** A client's stream, and the socket at which the service has it. */
async function joined(transport: string) {
  const accepted = new PassThrough({ objectMode: true });
  const { server, link } = await serveTransport(transport, await serveTcp((socket) => accepted.write(socket)));
  const client = await dial([link]);
  const [service] = await once(accepted, 'data');
  return { server, client, service };
}

describe.for(TRANSPORT_NAMES)('%s', (transport) => {
  test('carries several streams at once, each with its half-close', async () => {
    const { link } = await serveTransport(transport, await echoServer());
    await Promise.all([0, 1, 70_000, 5_000_000].map(async (size) => expectEcho(await dial([link]), size)));
  });

  test('delivers a banner to a client that has sent nothing', async () => {
    const { client, service } = await joined(transport);
    service.write('220 hello');
    expect((await readBytes(client, 9)).toString()).toBe('220 hello');
  });

  test.for(['client', 'service'] as const)('goes on the other way after the %s has ended', async (first) => {
    const ends = await joined(transport);
    const [early, late] = first === 'client' ? [ends.client, ends.service] : [ends.service, ends.client];
    early.end('question');
    expect((await readAll(late)).toString()).toBe('question');
    late.end(Buffer.alloc(300_000));
    expect(await readAll(early)).toHaveLength(300_000);
  });

  test('a break at the service reaches the client as an error', async () => {
    const { client, service } = await joined(transport);
    service.resetAndDestroy();
    await expect(readAll(client)).rejects.toHaveProperty('code');
  });

  test('a break at the client reaches the service as an error', async () => {
    const { client, service } = await joined(transport);
    client.destroy(new Error('broken'));
    await expect(readAll(service)).rejects.toThrow(/ECONNRESET/);
  });

  test.for(['client', 'service'] as const)('a %s that does not read holds up only its own direction', async (slow) => {
    const ends = await joined(transport);
    const [reader, writer] = slow === 'client' ? [ends.client, ends.service] : [ends.service, ends.client];
    const source = noise(2 ** 40).on('data', (chunk) => (sent += chunk.length));
    let [sent, seen] = [0, -1];
    source.pipe(writer);
    // Each pass is a round the other way, during which an unbounded queue would have grown.
    while (seen !== sent && sent < 2 ** 27) {
      seen = sent;
      for (let round = 0; round < 3; round++) {
        reader.write('x');
        await readBytes(writer, 1);
      }
    }
    source.destroy();
    expect(sent).toBeLessThan(2 ** 27);
  });

  test('a drain lets a running stream finish', async () => {
    const { server, client, service } = await joined(transport);
    const closed = server.close({ drainMs: 100_000 });
    service.pipe(service);
    await expectEcho(client, 500_000);
    await closed;
  });

  test('works a byte at a time', async () => {
    const { bridge } = await serveTransport(transport, await echoServer());
    const drip = async (from, to) => {
      for await (const chunk of from.iterator({ destroyOnReturn: false })) {
        for (const byte of chunk)
          await new Promise((resolve) => to.write(Buffer.of(byte), () => setImmediate(resolve)));
      }
    };
    const relay = await serveTcp(async (near) => {
      const far = await connectTo(bridge.address);
      await Promise.allSettled([drip(near, far), drip(far, near)]);
    });
    await expectEcho(await dial([formatBridgeLink({ ...bridge, address: relay })]), 100, { halfClose: false });
  });

  test('leaves no timer behind', async () => {
    const timers = new Set();
    const clock = {
      now: () => Date.now(),
      after(delayMs, callback) {
        const timer = systemClock.after(delayMs, () => timers.delete(timer) && callback());
        timers.add(timer);
        return { cancel: () => timers.delete(timer) && timer.cancel() };
      },
    };
    const { link } = await serveTransport(transport, await echoServer(), { clock });
    await expectEcho(await dial([link], { clock }), 1000);
    await eventually(() => expect(timers.size).toBe(0), 20_000);
  });

  test.for(TRANSPORT_NAMES)('runs over %s', async (outer) => {
    const inner = await serveTransport(transport, await echoServer());
    await expectEcho(await dial([(await serveTransport(outer, inner.bridge.address)).link, inner.link]), 200_000);
  });
});

test('links of the first release still open', async () => {
  const links = readFileSync(new URL('../fixtures/links.txt', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  expect(links.map((link) => formatBridgeLink(parseBridge(link)))).toEqual(links);
  for (const link of links) expect(await bridgeHop(link)).toBeTypeOf('function');
});

test.for([
  ['obfs4://127.0.0.1:1?iat-mode=0', /^cert is missing$/],
  ['obfs4://127.0.0.1:1?cert=hunter2', /^cert is not 70 characters of base64$/],
  [`obfs4://127.0.0.1:1?cert=${'A'.repeat(70)}&iat-mode=3`, /^iat-mode must be 0, 1 or 2$/],
  [`obfs4://127.0.0.1:1?node-id=${'a'.repeat(40)}`, /^public-key is missing$/],
  ['webtunnel://127.0.0.1:1?url=ftp://a/hunter2', /^url is not an http:\/\/ or https:\/\/ URL$/],
  ['webtunnel://127.0.0.1:1?addr=nowhere', /^addr is wrong: /],
  ['websocket://127.0.0.1:1?path=/a%0D%0Ab', /^path must start with/],
  ['meek://127.0.0.1:1?tls=maybe', /^tls must be true or false$/],
  ['trebuchet://127.0.0.1:1', /^there is no transport "trebuchet"$/],
] as const)('%s names what is wrong', async ([link, message]) => {
  await expect(bridgeHop(link)).rejects.toThrow(message);
});
