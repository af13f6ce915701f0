import { Monitor, parseEndpoint } from '@wayleave/net';
import { closeLater, connectTo, ManualClock, readAll, tempDir } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import type { Subject } from '../control/subject.ts';
import { serveAdmin } from './admin.ts';

async function serve(where = '0') {
  const subject: Subject = {
    command: 'sample',
    state: 'ready',
    targets: [],
    monitor: new Monitor(),
    clock: new ManualClock(),
  };
  const server = closeLater(await serveAdmin(parseEndpoint(where, ['http']), subject, { env: {}, server: {} }));
  async function ask(request: string, host: string | null = 'localhost') {
    const client = await connectTo(server.endpoints[0]!.address);
    client.write(`${request} HTTP/1.0\r\n${host === null ? '' : `Host: ${host}\r\n`}\r\n`);
    const [head = '', body] = String(await readAll(client)).split('\r\n\r\n');
    return { status: Number(head.split(' ')[1]), head, body };
  }
  return { subject, ask };
}

test('/healthz is 200 only while the role is ready', async () => {
  const { subject, ask } = await serve();
  for (const [state, status] of [
    ['starting', 503],
    ['ready', 200],
    ['draining', 503],
  ] as const) {
    subject.state = state;
    expect((await ask('GET /healthz?from=balancer', 'balancer.test')).status).toBe(status);
  }
});

test("/metrics has the shared figures, the role's own and Node's", async () => {
  const { subject, ask } = await serve();
  subject.monitor.failed('TIMEOUT');
  subject.monitor.failed('a"b\nc');
  subject.monitor.gauge('parked', 'Parked connections', () => 3);
  subject.monitor.counter('paired_total', 'Pairs made', () => 7);
  await ask('GET /metrics');
  expect((await ask('GET /metrics')).body?.split('\n')).toEqual(
    expect.arrayContaining([
      'wayleave_connections_total 0',
      'wayleave_errors_total{code="TIMEOUT"} 1',
      'wayleave_errors_total{code="a\\"b\\nc"} 1',
      'wayleave_parked 3',
      '# TYPE wayleave_paired_total counter',
      'wayleave_paired_total 7',
      expect.stringMatching(/^process_resident_memory_bytes \d+/),
    ]),
  );
});

test('the page says why a role is waiting', async () => {
  const { subject, ask } = await serve();
  Object.assign(subject, { state: 'waiting', problem: 'waiting for the relay: <refused>' });
  expect((await ask('GET /')).body).toMatch(/sample is waiting for the relay: &\S+;refused&/);
});

test('it is read-only', async () => {
  const { ask } = await serve();
  expect((await ask('POST /')).status).toBe(405);
  expect((await ask('GET /../etc/passwd')).status).toBe(404);
  expect(await ask('HEAD /')).toMatchObject({
    status: 200,
    body: '',
    head: expect.stringContaining("default-src 'none'"),
  });
});

test('on loopback, a foreign Host is refused', async () => {
  const { ask } = await serve();
  for (const host of ['LOCALHOST:9000', '127.0.0.1', '[::1]:9000', null])
    expect((await ask('GET /', host)).status).toBe(200);
  for (const host of ['rebound.test:9000', '127.0.0.1.rebound.test', 'localhost, rebound.test', '']) {
    expect([(await ask('GET /', host)).status, (await ask('GET /metrics', host)).status]).toEqual([421, 421]);
  }
});

test('on a Unix socket, any Host will do', async () => {
  const { ask } = await serve(`unix:${tempDir()}/admin.sock`);
  expect((await ask('GET /', 'behind.a.proxy.test')).status).toBe(200);
});
