import { encodeBegin, encodeExtend2, encodeResolve, RelayCommand } from '@wayleave/core/tor';
import { congestionParameters } from '@wayleave/core/tor/internal';
import { WayleaveError } from '@wayleave/core';
import { asConnection } from '@wayleave/net';
import { PassThrough } from 'node:stream';
import { eventually, fuzzRuns, mutationsOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OnionService } from '../../test/onion-service.ts';
import { RawLink } from '../../test/raw-peer.ts';
import { nextKeys, startRelay } from '../../test/relays.ts';

const address = { host: '127.0.0.1', port: 9 };

const SAMPLES = [
  [RelayCommand.begin, encodeBegin({ target: address, flags: 0 })],
  [RelayCommand.beginDir, Buffer.alloc(0)],
  [RelayCommand.data, Buffer.from('GET /tor/server/authority HTTP/1.0\r\n\r\n')],
  [RelayCommand.end, Buffer.of(6)],
  [RelayCommand.resolve, encodeResolve('name.test')],
  [RelayCommand.drop, Buffer.from('wayleave/1 hello')],
  [RelayCommand.drop, Buffer.from('wayleave/1 fin')],
  [RelayCommand.xoff, Buffer.of(0)],
  [RelayCommand.xon, Buffer.of(0, 0, 0, 0, 1)],
  [RelayCommand.establishRendezvous, Buffer.alloc(20)],
  [RelayCommand.rendezvous1, Buffer.alloc(84)],
  [RelayCommand.introduce1, new OnionService().introduce1()],
  [RelayCommand.data, Buffer.from('POST /tor/hs/3/publish HTTP/1.0\r\nContent-Length: 60\r\n\r\n')],
  [RelayCommand.truncate, Buffer.alloc(0)],
  [
    RelayCommand.extend2,
    encodeExtend2({ addresses: [address], fingerprint: Buffer.alloc(20, 1) }, { type: 2, request: Buffer.alloc(84) }),
  ],
];

const message = fc.constantFrom(...SAMPLES).chain(([command, sample]) => {
  return fc.record({
    command: fc.oneof({ arbitrary: fc.constant(command), weight: 9 }, fc.nat(45)),
    data: fc.oneof(
      fc.constant(sample),
      mutationsOf([sample]).map((bytes) => bytes.subarray(0, 498)),
    ),
    streamId: fc.nat(3),
    early: fc.constant(command === RelayCommand.extend2),
  });
});

test('any conversation is answered or ends its circuit, and leaves nothing behind', async () => {
  // Nothing is really dialled or looked up, whatever address a mutation makes.
  const refuse = () => Promise.reject(new WayleaveError('ECONNREFUSED', 'refused', { fault: 'network' }));
  const echo = async () => asConnection(new PassThrough());
  const relay = await startRelay({ dial: refuse, exitDial: echo, resolve: refuse, reverse: refuse });
  const { link: keys } = await nextKeys();
  await fc.assert(
    fc.asyncProperty(
      fc.array(message, { maxLength: 30, size: 'max' }),
      fc.boolean(),
      async (messages, isControlled) => {
        const link = await RawLink.to(relay, { keys });
        const circuit = await link.create(relay, isControlled ? congestionParameters(new Map()) : undefined);
        for (const { command, ...rest } of messages) circuit.send(command, rest);
        circuit.send(RelayCommand.resolve, { streamId: 99, data: encodeResolve('127.0.0.1') });
        let answer;
        do answer = await circuit.next();
        while (answer.streamId !== 99 && !('destroyed' in answer));
        link.socket.destroy();
        expect(relay.failures()).not.toContain('BUG');
      },
    ),
    fuzzRuns(60),
  );
  await eventually(() =>
    expect(['links', 'circuits', 'streams', 'meeting_circuits', 'queued_bytes'].map(relay.gauge)).toEqual([
      0, 0, 0, 0, 0,
    ]),
  );
});
