import { once } from 'node:events';
import { createServer } from 'node:net';
import { formatHead } from '@wayleave/core/http';
import { encodeRts } from '@wayleave/core/rpch';
import {
  connectTo,
  createAuthority,
  echoServer,
  eventually,
  ManualClock,
  readUntilClosed,
  serve,
} from '@wayleave/testkit';
import { describe, expect, test } from 'vitest';
import { wayleave } from '../../src/role.ts';
import { basic, nextNames, openRaw, readHead, request, rpcRequest, SAMPLE_FIELDS } from '../../src/rpch/raw.ts';
import { proxyFor, startStack } from '../../src/rpch/stack.ts';

const FIRST = { RPC_IN_DATA: encodeRts('CONN/B1', SAMPLE_FIELDS), RPC_OUT_DATA: encodeRts('CONN/A1', SAMPLE_FIELDS) };
const NO_BODY = Buffer.alloc(0);

async function statusLine(target, method, fields) {
  const { version, status, reason } = await readHead(await request(target, method, FIRST[method], fields));
  return `HTTP/${version} ${status} ${reason}`;
}

describe.each(Object.keys(FIRST))('%s', (method) => {
  test('a forbidden server is never dialled, and one that is down is told apart', async () => {
    const listener = createServer();
    const server = await serve(listener);
    let dialled = false;
    listener.on('connection', () => (dialled = true));
    const elsewhere = await echoServer();
    const closed = await proxyFor(elsewhere, { map: [`alias=${server.text}`], resolve: async () => ['127.0.0.1'] });
    for (const text of [
      server.text,
      `service.test:${server.port}`,
      `::ffff:127.0.0.1:${server.port}`,
      `alias:${elsewhere.port}`,
    ]) {
      expect(await statusLine({ proxy: closed, server: { text } }, method)).toBe('HTTP/1.0 503 RPC Error: 5');
    }
    expect(dialled).toBe(false);
    await once(listener.close(), 'close');
    expect(await statusLine({ proxy: await proxyFor(server), server }, method)).toBe('HTTP/1.0 503 RPC Error: 6ba');
  });

  test('no password and a wrong one get 401 with both schemes', async () => {
    const stack = await startStack();
    for (const Authorization of [undefined, basic('alice', 'wrong'), basic('mallory'), 'Bearer x']) {
      const { status, headers } = await readHead(await request(stack, method, FIRST[method], { Authorization }));
      expect([status, headers.get('www-authenticate')]).toEqual([401, expect.stringMatching(/^NTLM, Basic realm/)]);
    }
  });
});

test('ten wrong passwords lock that user out at that address for a minute', async () => {
  const clock = new ManualClock();
  const stack = await startStack({}, { clock });
  const status = async (...login) =>
    (await readHead(await request(stack, 'RPC_OUT_DATA', NO_BODY, { Authorization: basic(...login) }))).status;
  for (let attempt = 0; attempt < 10; attempt++) expect(await status('alice', 'wrong')).toBe(401);
  expect([await status('ANY\\Alice'), await status('bob')]).toEqual([429, 200]);
  clock.advance(60_000);
  expect(await status('alice')).toBe(200);
});

test.each([
  ['GET /rpc/rpcproxy.dll?a:1', {}, 405],
  ['RPC_CONNECT /rpc/rpcproxy.dll?a:1', {}, 405],
  ['RPC_IN_DATA /other?a:1', {}, 404],
  ['RDG_OUT_DATA /remoteDesktopGateway/', {}, 404],
  ['RPC_IN_DATA /rpc/rpcproxy.dll?a:1', { 'Transfer-Encoding': 'chunked' }, 411],
  ['RPC_IN_DATA /rpc/rpcproxy.dll?a:1', { 'Content-Length': '-1' }, 400],
  ['RPC_IN_DATA /rpc/rpcproxy.dll?a:1', { Authorization: 'NTLM AAAA' }, 400],
  ['RPC_IN_DATA /rpc/rpcproxy.dll?a:0', { 'Content-Length': 2 ** 30 }, 503],
  ['RPC_IN_DATA /rpcwithcert/rpcproxy.dll', {}, 403],
  ['RPC_IN_DATA http://proxy/RPC/RpcProxy.dll', {}, 200],
])('%s with %j gets %i', async (line, fields, status) => {
  const socket = await connectTo((await startStack()).proxy);
  socket.write(formatHead(`${line} HTTP/1.1`, { Authorization: basic(), ...fields }));
  expect(await readHead(socket)).toMatchObject({ status });
});

test('100 Continue goes only to a client that asks', async () => {
  const stack = await startStack();
  expect(await statusLine(stack, 'RPC_IN_DATA', { Expect: '100-continue' })).toBe('HTTP/1.1 100 Continue');
  expect(await statusLine(stack, 'RPC_OUT_DATA')).toBe('HTTP/1.1 200 Success');
});

test("a name in Exchange's style is mapped to an address", async () => {
  const { server } = await startStack();
  const proxy = await proxyFor(server, { map: [`*@example.test:6001=${server.text}`] });
  const { c2 } = await openRaw({ proxy, server: { text: '0a1b2c3d-1111-2222-3333-444455556666@Example.test:6001' } });
  expect(c2).toHaveLength(44);
});

test('our client prefers NTLM, and sends Basic only where it is allowed to', async () => {
  await (await startStack({}, { auth: ['ntlm'] })).dialRpc();
  await (await startStack({}, { users: undefined })).dialRpc();
  const basicOnly = await startStack({}, { auth: ['basic'] });
  await basicOnly.dialRpc();
  await expect(basicOnly.dialRpc({ auth: 'ntlm' })).rejects.toThrow('does not offer NTLM');
});

test('a client certificate is a way in, if its issuer is trusted', async () => {
  const [authority, stranger] = await Promise.all([createAuthority(), createAuthority()]);
  const { ca } = authority;
  const stack = await startStack({}, { listen: ['https://127.0.0.1:0'], tls: await authority.issue(), clientCa: ca });
  const dial = (certificate, login = '') =>
    stack.dialRpc({ proxy: `https://${login}${stack.proxy.text}`, ca, certificate });
  expect((await dial(await authority.issue('carol'))).origin.identity).toBe('certificate for 127.0.0.1');
  await dial(undefined, 'alice:Passw0rd@');
  await expect(dial(await stranger.issue('carol'))).rejects.toThrow('403');
  await expect(dial(undefined)).rejects.toThrow('401');
});

test('an echo is answered, and an idle client is closed at the deadline', async () => {
  const clock = new ManualClock();
  const stack = await startStack({}, { clock });
  const socket = await request(stack, 'RPC_OUT_DATA', NO_BODY);
  expect([(await readHead(socket)).headers.get('content-length'), await nextNames(socket)]).toEqual(['20', ['Echo']]);
  clock.advance(10_000);
  await readUntilClosed(socket);
  await eventually(() => expect(stack.held()).toBe(0));
});

test.each([
  [['rpch-proxy', '--listen', '0.0.0.0:0'], '--allow-anonymous'],
  [['rpch-server', '--listen', '0.0.0.0:0'], '--allow-anonymous'],
  [['rpch-client', '--listen', '0.0.0.0:0', '--proxy', 'http://proxy.test', 'server.test:593'], '--allow-anonymous'],
  [['rpch-outproxy', '--lifetime', '1KiB'], '128KiB to 2GiB'],
])('%j does not pass --check', async (args, advice) => {
  const { code, stderr } = await wayleave([...args, '--check']);
  expect([code === 0, stderr]).toEqual([false, expect.stringContaining(advice)]);
});

test('a proxy that requires a channel binding takes NTLM only over its own TLS, and says why', async () => {
  const authority = await createAuthority();
  const options = { listen: ['https://127.0.0.1:0'], tls: await authority.issue(), requireChannelBinding: true };
  const stack = await startStack({}, options);
  await stack.dialRpc({ proxy: `https://alice:Passw0rd@${stack.proxy.text}`, ca: authority.ca, auth: 'ntlm' });

  const plain = await startStack({}, { ...options, listen: ['http://127.0.0.1:0', ...options.listen] });
  await expect(plain.dialRpc({ auth: 'ntlm' })).rejects.toMatchObject({
    message: expect.stringContaining('Channel Binding Is Required'),
    hint: expect.stringContaining('must send a channel binding'),
  });
  await expect(startStack({}, { requireChannelBinding: true })).rejects.toThrow('needs TLS');
});

test.for([
  ['a bind waits for its answer', 11, ['RPC', 'FlowControlAckWithDestination']],
  ['any other PDU does not', 0, ['FlowControlAckWithDestination', 'RPC']],
])('with a small window, the ack for %s', async ([, type, expected]) => {
  const first = rpcRequest(72).fill(type, 2, 3);
  const service = await echoServer();
  const { inbound, outbound } = await openRaw(await startStack({ forward: service }, { window: 65_536 }));
  inbound.write(first);
  expect([...(await nextNames(outbound)), ...(await nextNames(outbound))]).toEqual(expected);
});
