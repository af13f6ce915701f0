import {
  expectRobustDecoder,
  expectRobustParser,
  fuzzRuns,
  inAnySplit,
  mutationsOf,
  outcomeOf,
} from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Association } from '../rpch/dcerpc/association.ts';
import { encodeBind } from '../rpch/dcerpc/binding.ts';
import { withTrailer } from '../rpch/dcerpc/security.ts';
import { u16, u32 } from '../rpch/little-endian.ts';
import { NtlmAcceptor } from '../rpch/ntlm/acceptor.ts';
import { ntlmNegotiate } from '../rpch/ntlm/exchange.ts';
import { encodeSpnegoAnswer } from '../rpch/ntlm/spnego.ts';
import {
  dataPackets,
  DataReader,
  decodeAuthorize,
  decodeCreateChannel,
  decodeCreateTunnel,
  decodeSend,
} from './index.ts';
import { encodeClose, encodePacket, GATEWAY_INTERFACE, KEEP_ALIVE, parseSetupPacket, TunnelState } from './index.ts';

const hex = (text) => Buffer.from(text, 'hex');
const join = (...parts) => Buffer.concat(parts);
const PC = Buffer.from('pc\0', 'utf16le');
const HANDLE = Buffer.alloc(20);

test('packets before the channel', () => {
  const channel = encodePacket(8, hex('01003d0d03000600'), PC);
  expect(parseSetupPacket(channel).value).toEqual({ type: 'channel', port: 3389, names: ['pc'] });
  const others = [
    encodePacket(1, hex('010000000200')),
    encodePacket(3, u32(0), u16(6), PC),
    encodePacket(4, u32(0x1f, 3, 0, 0), u16(6), PC),
    encodePacket(6, u16(0), u16(6), PC),
  ];
  expectRobustParser(parseSetupPacket, [channel, KEEP_ALIVE, ...others]);
});

function readAll(reads) {
  const reader = new DataReader();
  return outcomeOf(() => ({ data: join(...reads.flatMap((read) => reader.read(read))), closed: reader.closed }));
}

test('an open channel gives the same, however it is split', () => {
  const sample = join(...dataPackets(PC), KEEP_ALIVE, ...dataPackets(PC), encodeClose(0), PC);
  expect(readAll([sample])).toEqual({ value: { data: join(PC, PC), closed: 'asked' } });
  const long = Buffer.alloc(200_000, 'abcdefg');
  expect(readAll(dataPackets(long)).value.data.equals(long)).toBe(true);
  fc.assert(
    fc.property(inAnySplit(mutationsOf([sample])), (reads) => {
      expect(readAll(reads)).toEqual(readAll([join(...reads)]));
    }),
    fuzzRuns(),
  );
});

test.for([
  [decodeCreateTunnel, u32(0x5643, 0x5643, 1, 0x56435452, 1, 1, 0x10001, 0, 1, 1, 1, 0x1f), 0x1f],
  [decodeAuthorize, join(HANDLE, u32(0x5152, 0x5152, 1, 0, 1, 3, 0, 0, 3, 0, 3), PC), 'pc'],
  [decodeCreateChannel, join(HANDLE, u32(1, 1, 0, 0, 0x0d3d0003, 1, 1, 3, 0, 3), PC), { port: 3389, names: ['pc'] }],
  [decodeSend, join(HANDLE, hex('0000000e000000020000000200000004'), PC), PC],
])('the stub data of call %#', ([decode, sample, value]) => {
  expect(decode(sample)).toEqual(value);
  expectRobustDecoder(decode, [sample]);
});

const acceptor = () => new NtlmAcceptor({ random: (length) => Buffer.alloc(length), now: 0 }, () => 'nobody');

test('Negotiate tokens', () => {
  const first = hex('601c06062b0601050502a0123010a00e300c060a2b06010401823702020a');
  expectRobustDecoder((token) => acceptor().step(token), [first, encodeSpnegoAnswer(1, { ntlm: ntlmNegotiate() })]);
});

test('binds with a login', () => {
  const bind = withTrailer(encodeBind(1, GATEWAY_INTERFACE), { type: 10, level: 5, contextId: 0 }, ntlmNegotiate());
  const options = { group: 1, maxCallBytes: 100, logIn: (message) => acceptor().step(message) };
  expectRobustDecoder((pdu) => pdu.length >= 16 && new Association([GATEWAY_INTERFACE], options).receive(pdu), [bind]);
});

test('a tunnel takes its steps in one order only', () => {
  const order = ['logIn', 'create', 'authorize', 'dial', 'reach', 'carry'];
  const property = fc.property(fc.array(fc.constantFrom(...order, 'end'), { maxLength: 60, size: 'max' }), (steps) => {
    const state = new TunnelState();
    let next = 0;
    for (const step of steps) {
      if (step === 'end') {
        state.end();
        next = order.length;
        continue;
      }
      const isDue = step === order[next];
      expect('value' in outcomeOf(() => state.take(step))).toBe(isDue);
      if (isDue) next++;
    }
  });
  fc.assert(property, fuzzRuns());
});
