import { Monitor } from '@wayleave/net';
import { expectRobustParser, ManualClock } from '@wayleave/testkit';
import { expect, test } from 'vitest';

import { encodeMessage, parseCloseReply, parseRequest, parseStatusReply } from './messages.ts';
import { ownStatus } from './report.ts';

test('a message is a length, then plain MessagePack', () => {
  const bytes = Buffer.from('\0\0\0\x14\x82\xa7request\xa5close\xa2id\xa1a', 'latin1');
  expect(encodeMessage({ request: 'close', id: 'a' })).toEqual(bytes);
  expect(parseRequest(bytes)).toEqual({ value: { request: 'close', id: 'a' }, length: 24 });
});

test('a length is refused before its bytes are waited for', () => {
  for (const parse of [parseRequest, parseStatusReply]) {
    expect(() => parse(Buffer.alloc(4, 0xff))).toThrow(expect.objectContaining({ code: 'CONTROL_TOO_LARGE' }));
  }
});

test('any bytes in any split give a message or a coded error', () => {
  const monitor = new Monitor();
  monitor.failed('TIMEOUT');
  monitor.gauge('parked', 'Parked', () => NaN);
  const roles = [{ name: 'a', command: 'connect', state: 'ready', pid: undefined, restarts: 1, uses: ['b'] }];
  const running = { endpoints: [], topology: () => ({ roles }) };
  const status = ownStatus(
    { command: 'up', state: 'ready', targets: ['a:1'], monitor, clock: new ManualClock(), running },
    1,
  );
  expectRobustParser(parseStatusReply, [encodeMessage({ ...status, pid: 7, uptimeMs: 1000, memoryBytes: 2 ** 33 })]);
  expectRobustParser(parseRequest, [
    encodeMessage({ request: 'status', connections: 5 }),
    encodeMessage({ request: 'close', id: 'a' }),
  ]);
  expectRobustParser(parseCloseReply, [encodeMessage({ closed: true })]);
});
