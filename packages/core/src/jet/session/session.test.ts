import { describe, expect, test } from 'vitest';
import { CUT, Simulation } from '../../../test/jet/session-simulation.ts';
import { JetRefusal } from '../refusal.ts';
import { encodeCode, encodeFrame, encodeNumbers } from './frames.ts';
import { MAX_UNACKNOWLEDGED } from './session.ts';

function connected(settings) {
  const simulation = new Simulation(settings);
  const link = simulation.connect();
  const near = simulation.client.open();
  simulation.settle();
  const { client, service, clock } = simulation;
  return { simulation, link, near, far: service.applications[0], client, service, clock };
}

function download(simulation) {
  simulation.service.onStream = (writer) => (writer.onWritten = () => writer.write(256 * 1024))();
  return simulation.client.open();
}

describe('on a simulated path with a round trip of 100 ms', () => {
  test('a reply to the first bytes of a stream takes one round trip', () => {
    const simulation = new Simulation();
    const [link, path] = [simulation.connect(), { delayMs: 50, bytesPerMs: 100_000 }];
    simulation.service.onStream = (echo) => (echo.onData = () => echo.write(1));
    const stream = simulation.client.open();
    stream.write(1);
    simulation.runPath(link, path, 103);
    expect(stream.received).toBe(1);
  });

  test('windows grow until a download fills 50 MB/s', () => {
    const simulation = new Simulation();
    const [link, path] = [simulation.connect(), { delayMs: 50, bytesPerMs: 50_000 }];
    const reader = download(simulation);
    simulation.runPath(link, path, 1000);
    const before = reader.received;
    simulation.runPath(link, path, 1000);
    expect(reader.received - before).toBeGreaterThan(48e6);
  });

  test('at 20 Mbit/s a keystroke beside downloads is echoed within three round trips, for good', () => {
    const simulation = new Simulation();
    const [link, path] = [simulation.connect(), { delayMs: 50, bytesPerMs: 2500 }];
    simulation.service.onStream = (echo) => (echo.onData = () => echo.write(1));
    const keys = simulation.client.open();
    simulation.runPath(link, path, 200);
    const readers = [download(simulation), download(simulation), download(simulation)];
    simulation.runPath(link, path, 2000);
    for (let typed = 1; typed <= 100; typed++) {
      keys.write(1);
      simulation.runPath(link, path, 300);
      expect(keys.received).toBe(typed);
    }
    for (const { received } of readers) expect(received).toBeGreaterThan((0.95 * 2500 * 32_000) / 3);
  });
});

describe('time', () => {
  test('streams outlast a gap just under the shorter of the two timeouts, and not one as long', () => {
    const { simulation, link, near, client, clock } = connected({ resumeTimeoutMs: 5000 });
    client.detach(link.client);
    clock.advance(4900);
    const next = simulation.connect();
    simulation.settle();
    clock.advance(1000);
    expect(near.error).toBeUndefined();
    client.machine.receive(next.client.carrier, encodeNumbers('settings', 0, [3000, 4], [15_000, 4]));
    client.detach(next.client);
    clock.advance(3000);
    expect(near.error.code).toBe('JET_RESUME_TIMEOUT');
    expect(client.heard).toContain('closed');
  });

  test('carriers on which the peer never answers do not extend the wait', () => {
    const { simulation, link, near, client, clock } = connected({ resumeTimeoutMs: 5000 });
    client.detach(link.client);
    for (let second = 0; second < 5; second++) {
      client.detach(simulation.connect().client);
      clock.advance(1000);
    }
    expect(near.error.code).toBe('JET_RESUME_TIMEOUT');
  });

  test('nor do they while a silent one is still there', () => {
    const { simulation, near, client, clock } = connected({ resumeTimeoutMs: 60_000 });
    near.write(1);
    client.flush();
    for (let attempt = 0; attempt < 22; attempt++) {
      clock.advance(3000);
      simulation.connect();
    }
    expect(near.error.code).toBe('JET_RESUME_TIMEOUT');
  });

  test('a slow carrier that answers after all ends that wait', () => {
    const { simulation, link, near, client, clock } = connected({ resumeTimeoutMs: 5000 });
    near.write(1);
    client.flush();
    clock.advance(3000);
    client.detach(simulation.connect().client);
    simulation.settle(link);
    clock.advance(6000);
    expect(near.error).toBeUndefined();
  });

  test('a keep-alive of 0 means no pings, and no carrier given up', () => {
    const { client, service, clock, simulation } = connected({ keepAliveMs: 0 });
    clock.advance(2000);
    simulation.settle();
    clock.advance(3_600_000);
    expect([client.flush(), service.flush(), ...client.heard, ...service.heard]).toEqual([0, 0]);
  });

  test("with no timeout, streams break with the carrier's own error", () => {
    const { link, near, client } = connected({ resumeTimeoutMs: 0 });
    client.detach(link.client);
    expect(near.error).toBe(CUT);
  });

  test('a silent carrier is doubted soon, and given up after three intervals at most', () => {
    const { near, client, clock } = connected({ keepAliveMs: 15_000 });
    near.write(1);
    client.flush();
    clock.advance(2200);
    expect(client.heard).toEqual(['doubt']);
    clock.advance(30_000);
    expect(client.heard).toEqual(['doubt', 'dead']);
  });

  test('an idle session that answers its pings is never doubted', () => {
    const { simulation, client, service, clock } = connected({ keepAliveMs: 15_000 });
    for (let second = 0; second < 100; second++) {
      clock.advance(1000);
      simulation.settle();
    }
    expect([...client.heard, ...service.heard]).toEqual([]);
  });
});

describe('ends', () => {
  test("a refusal's code reaches the opener", () => {
    const { simulation, near, far } = connected();
    far.stream.reset('JET_TARGET_REFUSED');
    simulation.settle();
    expect(near.error.code).toBe('JET_TARGET_REFUSED');
  });

  test('a reply that is whole but unread leaves the session idle, and outlasts it', () => {
    const { simulation, near, far, client } = connected();
    near.stalled = true;
    near.end();
    far.write(200_000);
    far.end();
    simulation.settle();
    expect(client.machine.streams).toBe(0);
    client.machine.close(new JetRefusal('JET_BUSY'));
    near.resume();
    expect(near).toMatchObject({ received: 200_000, ended: true, error: undefined });
  });
});

describe('a dishonest peer', () => {
  const full = encodeFrame('data', 1, Buffer.alloc(65_536));
  test.each([
    ['beyond a stream', Array(20).fill(full)],
    ['never sent', [encodeNumbers('ack', 0, [99, 6], [0, 2])]],
    ['left out a frame', [encodeNumbers('next', 0, [99, 6]), full]],
    ['wrong stream', [encodeFrame('open', 1)]],
    ['never opened', [encodeFrame('end', 9)]],
    ["after a stream's end", [encodeFrame('end', 1), full]],
  ])('loses the session: %s', (message, frames) => {
    const { link, far, service } = connected();
    far.stalled = true;
    service.machine.receive(link.service.carrier, Buffer.concat(frames));
    expect(service.machine.error.message).toContain(message);
    expect(far.error).toBe(service.machine.error);
  });

  test('cannot make each small answer pin a slab of memory', () => {
    const { link, service } = connected();
    service.onStream = () => service.applications.pop().reset();
    for (let id = 2; id < 10_000; id++)
      service.machine.receive(link.service.carrier, encodeFrame('open', id, Buffer.alloc(4000)));
    const memory = new Set(service.machine.take(Infinity).map(({ buffer }) => buffer));
    expect([...memory].reduce((sum, { byteLength }) => sum + byteLength, 0)).toBeLessThan(16e6);
  });

  test('cannot make us keep answers that it never acknowledges', () => {
    const { link, service } = connected();
    service.onStream = () => service.applications.pop().reset();
    for (let id = 2; id < 1e6 && !service.machine.error; id++) {
      service.machine.receive(
        link.service.carrier,
        Buffer.concat([encodeFrame('open', id), encodeCode('reset', id, '')]),
      );
    }
    expect(service.machine.error.message).toContain('acknowledges nothing');
    expect(service.machine.heldBytes).toBeLessThan(MAX_UNACKNOWLEDGED + 1000);
  });
});
