import { fuzzRuns, inAnySplit, mutationsOf, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sender } from 'ws';
import { FrameReader } from './frame-reader.ts';
import { messageDecoder, Opcode } from './frames.ts';

const LIMIT = 70_000;

function readWithOurs(reads, isServer) {
  const reader = new FrameReader({ isServer, maxMessageBytes: LIMIT, keepsMessages: false, halfClose: false });
  const pieces = reads.flatMap((each) => {
    const read = Buffer.from(each);
    const kept = [];
    for (let rest = read; rest;) {
      const { messages, bytes, unread } = reader.read(rest);
      kept.push(...messages, Buffer.from(bytes));
      rest = unread;
    }
    read.fill(0xee);
    return kept;
  });
  return { data: Buffer.concat(pieces), code: reader.closeCode };
}

function readWithWs(bytes, isServer) {
  const result = { data: Buffer.alloc(0), code: undefined };
  messageDecoder(isServer, LIMIT, {
    message: (payload) => (result.data = Buffer.concat([result.data, payload])),
    ping() {},
    close: (code) => (result.code = code),
  })(Buffer.from(bytes));
  return result;
}

const frame = (mask, opcode, payload, fin = true) =>
  Buffer.concat(
    Sender.frame(Buffer.from(payload), { mask, opcode, fin, generateMask: (key) => key.set([1, 2, 0x83, 4]) }),
  );

test.each([true, false])(
  'any bytes in any split give what ws alone gives, or a coded error (server: %s)',
  (isServer) => {
    const binary = (length) =>
      frame(
        isServer,
        Opcode.binary,
        Array.from({ length }, (_, index) => index),
      );
    const close = frame(isServer, Opcode.close, [3, 232]);
    const fragments = [
      frame(isServer, Opcode.binary, 'ab', false),
      frame(isServer, Opcode.ping, 'hi'),
      frame(isServer, 0, 'c'),
    ];
    const samples = [
      Buffer.concat([
        binary(5),
        binary(203),
        frame(isServer, Opcode.text, 'text'),
        binary(3),
        ...fragments,
        binary(0),
        close,
      ]),
      Buffer.concat([binary(1), binary(66_001), close]),
    ];
    expect(samples.map((sample) => readWithOurs([sample], isServer).data.length)).toEqual([218, 66_002]);

    const property = fc.property(inAnySplit(mutationsOf(samples)), (reads) => {
      // Padding ends whatever frame a mutation left open, since only ours gives out part of one.
      const padded = [...reads, Buffer.alloc(LIMIT + 100)];
      const [ours, theirs] = [
        () => readWithOurs(padded, isServer),
        () => readWithWs(Buffer.concat(padded), isServer),
      ].map((read) => outcomeOf(read));
      expect([ours.code, ours.value?.code]).toEqual([theirs.code, theirs.value?.code]);
      expect(ours.value?.data.equals(theirs.value.data) ?? true).toBe(true);
    });
    fc.assert(property, fuzzRuns());
  },
);
