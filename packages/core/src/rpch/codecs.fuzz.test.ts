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
import { rpcPdu, sampleOf } from '../../test/rpch/samples.ts';
import { decodeBindAnswer, encodeBind } from './dcerpc/binding.ts';
import { encodeFragments } from './dcerpc/calls.ts';
import { answerTunnelBind, Association, decodeRts, isTunnelBind, ntHash, ntlmAuthenticate } from './index.ts';
import { NtlmChallenge, ntlmNegotiate, parseBanner, parsePdu, parseRpcUri, pduLength, PduSplitter } from './index.ts';
import { RTS_NAMES, tunnelBind, TunnelCodec } from './index.ts';

const rts = RTS_NAMES.map(sampleOf);
const wholePdu = (decode) => (bytes) => {
  const pdu = parsePdu(bytes);
  return pdu && decode(pdu.value);
};

test('PDUs, RTS commands, banners and URIs', () => {
  expectRobustParser(parsePdu, [...rts, rpcPdu(100)]);
  expectRobustDecoder(decodeRts, rts);
  expectRobustParser(parseBanner, [Buffer.from('ncacn_http/1.0')]);
  expectRobustDecoder((bytes) => parseRpcUri(bytes.toString('latin1')), [Buffer.from('/rpc/rpcproxy.dll?a@b:6001')]);
});

test('the splitter finds the same PDUs in any split', () => {
  const split = (chunks) => {
    const found = [];
    const rpc = (run) => {
      for (let at = 0; at < run.length; at += pduLength(run, at)) found.push(run.subarray(at, at + pduLength(run, at)));
    };
    const splitter = new PduSplitter({ rpc, rts: (pdu) => found.push(['rts', pdu]) });
    return outcomeOf(() => (chunks.forEach((chunk) => splitter.push(chunk)), [found, splitter.inMidPdu]));
  };
  const bigEndian = Buffer.from('05000003000000000012000000000001abcd', 'hex');
  const stream = Buffer.concat([rpcPdu(16), rts[0], rpcPdu(300), bigEndian, rts[9], rts[48], rpcPdu(40)]);
  expect(split([...stream].map((byte) => Buffer.of(byte))).value[0]).toHaveLength(7);
  const sameAsWhole = (chunks) => {
    expect(split(chunks)).toEqual(split([Buffer.concat(chunks)]));
  };
  fc.assert(fc.property(inAnySplit(mutationsOf([stream])), sameAsWhole), fuzzRuns());
});

test('NTLM messages', () => {
  const context = { random: (length) => Buffer.alloc(length, 7), now: 0, certificate: Buffer.from('certificate') };
  const challenge = new NtlmChallenge(ntlmNegotiate(), context);
  const answer = (message) => ntlmAuthenticate(message, { user: 'a', password: 'b' }, context);
  expectRobustDecoder((bytes) => new NtlmChallenge(bytes, context), [ntlmNegotiate()]);
  expectRobustDecoder(answer, [challenge.message]);
  expectRobustDecoder((bytes) => challenge.claimOf(bytes).provenBy(ntHash('b')), [answer(challenge.message)]);
});

test('a DCE/RPC association', () => {
  const served = { uuid: '60a15ec5-4de8-11d7-a637-005056a20182', major: 1, minor: 0 };
  const call = encodeFragments({ type: 0, callId: 2, contextId: 0, operation: 1 }, Buffer.alloc(100), 64, 3);
  const converse = (bytes) => {
    const association = new Association([served], { group: 1, maxCallBytes: 1000 });
    for (let rest = bytes, pdu; (pdu = parsePdu(rest)); rest = rest.subarray(pdu.length)) {
      association.receive(pdu.value)?.respond?.(Buffer.alloc(5000));
    }
  };
  expectRobustDecoder(converse, [Buffer.concat([encodeBind(1, served), call, call])]);
});

test('the tunnel', () => {
  expectRobustDecoder(wholePdu(isTunnelBind), [tunnelBind()]);
  const answers = ['open', 'unreachable', 'otherInterface'].map((outcome) => answerTunnelBind(tunnelBind(), outcome));
  expectRobustDecoder(wholePdu(decodeBindAnswer), answers);

  const client = new TunnelCodec('client', () => {});
  const payload = Buffer.from(Array.from({ length: 9000 }, (_, index) => index % 251));
  const sent = [client.pulse()];
  for (const part of [payload, payload]) client.data(part, (pdus) => sent.push(Buffer.from(pdus)));
  const stream = Buffer.concat([...sent, client.end()]);
  const receive = (chunks) => {
    const received = [];
    const server = new TunnelCodec('server', (bytes) => received.push(Buffer.from(bytes)));
    for (const chunk of chunks) server.receive([chunk]);
    return server.ended && Buffer.concat(received).equals(Buffer.concat([payload, payload]));
  };
  fc.assert(fc.property(inAnySplit(fc.constant(stream)), receive), fuzzRuns());
  expectRobustDecoder((bytes) => receive([bytes]), [stream]);
});
