import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { plainJetHop } from '@wayleave/jet-peer';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import { describeWithPeers, eventually, readAll, serve, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startRelay } from '../../src/jet/topology.ts';
import { startChromium } from '../../src/peers/chromium.ts';
import { start } from '../../src/role.ts';

/** Runs in the page. It tests a candidate, accepts on it and answers, then connects to a service. */
async function actAsPeer({ relay, association, service }) {
  const rest = (path) =>
    fetch(`http://${relay}/jet/${path}`, { method: 'POST', headers: { Authorization: 'Bearer k' } });
  const talk = (url, onMessage, onOpen = () => {}) =>
    new Promise((resolve) => {
      const socket = Object.assign(new WebSocket(url), { binaryType: 'arraybuffer' });
      let heard = '';
      socket.onopen = () => onOpen(socket);
      socket.onmessage = ({ data }) => onMessage(socket, (heard += new TextDecoder().decode(data)));
      socket.onclose = ({ code }) => resolve({ code, heard });
    });
  await rest(`association/${association}`);
  const { candidates } = await (await rest(`gather/${association}`)).json();
  const { id, url } = candidates.find((each) => each.url.startsWith('ws:'));
  const tested = await talk(`${url}/jet/test/${association}/${id}`);
  const accepted = await talk(`${url}/jet/accept/${association}/${id}`, (socket, heard) =>
    setTimeout(() => {
      socket.send(`the page got ${heard}`);
      socket.close();
    }, 300),
  );
  const connected = await talk(
    `${url}/jet/connect/${service}`,
    () => {},
    (socket) => socket.send(new Uint8Array(200_000)),
  );
  return { tested, accepted, connected };
}

describeWithPeers(['chromium'], 'Chromium', () => {
  test('a page uses REST, tests, accepts and connects, and can reply to a client that has half-closed', async () => {
    const relay = await startRelay();
    const counter = await serveTcp((socket) => {
      let count = 0;
      socket.on('data', ({ length }) => (count += length) === 200_000 && socket.end(`${count} bytes`));
    });
    const [association, ...service] = [randomUUID(), randomUUID(), randomUUID()];
    await start([
      'expose',
      counter.text,
      '--relay',
      relay.url('tcp'),
      '--association',
      service[0],
      '--candidate',
      service[1],
    ]);

    const input = { relay: relay.address('ws').text, association, service: service.join('/') };
    const page = await (await startChromium()).newPage();
    await page.goto(`http://${(await serve(createServer((_, response) => response.end('another origin')))).text}`);
    const report = page.evaluate(actAsPeer, input);

    const candidate = await eventually(async () => {
      const { candidates } = await (await fetch(`http://${input.relay}/jet/association/${association}`)).json();
      return candidates.find(({ state }) => state === 'Accepted').id;
    });
    const client = await plainJetHop(`jet-${relay.url('tcp')}/${association}/${candidate}`)(dialTcp)(NO_TARGET);
    expect(String(await readAll(client.end('hello')))).toBe('the page got hello');
    expect(await report).toEqual({
      tested: { code: 1000, heard: '' },
      accepted: { code: 1000, heard: 'hello' },
      connected: { code: 1000, heard: '200000 bytes' },
    });
  });
});
