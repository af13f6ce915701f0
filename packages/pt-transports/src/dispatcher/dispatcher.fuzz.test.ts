import { readFileSync } from 'node:fs';
import { lengthPrefixed } from '@wayleave/core/pt';
import { fuzzRuns, inAnySplit, ManualClock, readAll } from '@wayleave/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DatagramFlow } from './index.ts';
import { IMPLEMENTATION } from './implementation.ts';
import { outboundAddresses } from './outbound-address.ts';

test("parents are told this package's version", () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(IMPLEMENTATION.version).toBe(version);
});

describe('outbound addresses', () => {
  const env = { TOR_PT_OUTBOUND_BIND_ADDRESS_V4: '192.0.2.1', TOR_PT_OUTBOUND_BIND_ADDRESS_V6: '[2001:db8::1]' };
  const stub = async ({ host }, options) => [host, options?.localAddress];

  test.for([
    ['198.51.100.1', '198.51.100.1', '192.0.2.1'],
    ['2001:db8::2', '2001:db8::2', '2001:db8::1'],
    ['six.test', '2001:db8::6', '2001:db8::1'],
    ['127.0.0.1', '127.0.0.1', undefined],
    ['::1', '::1', undefined],
  ])('%s is dialled as %s from %s', async ([host, ...expected]) => {
    expect(await outboundAddresses(env, async () => ['2001:db8::6'])(stub)({ host, port: 1 })).toEqual(expected);
  });

  test('one of the wrong family is refused', () => {
    expect(() => outboundAddresses({ TOR_PT_OUTBOUND_BIND_ADDRESS_V4: '::1' })).toThrow(/_V4 is not an IPv4 address/);
  });
});

describe('a datagram flow', () => {
  const framing = lengthPrefixed('big-endian');

  function newFlow() {
    const [clock, sent] = [new ManualClock(), []];
    const send = (datagram, done) => sent.push(datagram) && done();
    return { clock, sent, flow: new DatagramFlow({ framing, clock, origin: {}, send }) };
  }

  test('keeps the bounds of datagrams in any split', () => {
    const datagrams = fc.array(fc.uint8Array({ maxLength: 300 }).map((bytes) => Buffer.from(bytes)));
    const streams = datagrams.chain((list) => {
      return fc.tuple(
        fc.constant(list),
        inAnySplit(fc.constant(Buffer.concat(list.map((each) => framing.encode(each))))),
      );
    });
    const property = fc.property(streams, ([list, chunks]) => {
      const { flow, sent } = newFlow();
      for (const chunk of chunks) flow.write(chunk);
      expect(sent).toEqual(list);
    });
    fc.assert(property, fuzzRuns());
  });

  test.for([
    [1024, 256],
    [1, 4096],
  ])('queues datagrams of %i bytes up to %i, and takes more once read', ([size, count]) => {
    const { flow } = newFlow();
    const taken = Array.from({ length: 5000 }, () => flow.offer(Buffer.alloc(size)));
    expect(taken.indexOf(false)).toBe(count);
    expect(flow.read()).toHaveLength(count * (size + 2));
    expect(flow.offer(Buffer.alloc(size))).toBe(true);
  });

  test('ends only after two minutes without a datagram either way', async () => {
    const { flow, clock } = newFlow();
    for (const use of [() => flow.offer(Buffer.of(1)), () => flow.write(Buffer.of(0, 0)), () => {}]) {
      clock.advance(119_999);
      expect(flow.isOver).toBe(false);
      use();
    }
    clock.advance(1);
    expect([await readAll(flow), clock.pendingTimers]).toEqual([Buffer.of(0, 1, 1), 0]);
  });
});
