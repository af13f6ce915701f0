import { expectRobustDecoder, expectRobustParser } from '@wayleave/testkit';
import { test } from 'vitest';
import * as jet from './index.ts';
import { encodePacket, parsePacket } from './packet.ts';

const id = '4daeb814-cdb6-4779-a16b-6479064e8107';
const offer = { id, role: 'client', transports: 'tcp,wss', version: 2 };
const candidates = [{ id, url: 'tcp://10.1.21.34:4489?ctype=host' }];
const answer = { id, role: 'server', version: 2, candidates };
const complete = { candidate: { id } };
const json = (...messages) => messages.map((message) => Buffer.from(JSON.stringify(message)));
/** Mask 0 too, so that a mutation's bytes reach the HTTP parser as they are. */
const masks = (packet) => [packet, encodePacket(parsePacket(packet).value, 0)];

test('requests', () => {
  const request = jet.encodeJetRequest({ action: 'connect', association: id, candidate: id }, 'relay');
  expectRobustParser(jet.parseJetRequest, masks(request));
});

test('responses', () => expectRobustParser(jet.parseJetResponse, masks(jet.encodeJetResponse({ instance: 'a' }))));

test.each([
  ['offers', (bytes) => jet.transportsOf(jet.decodeOffer(bytes)), json(offer)],
  ['answers', (bytes) => jet.readCandidates(jet.decodeAnswer(bytes).candidates), json(answer)],
  ['completes', jet.decodeComplete, json(complete)],
  [
    "a relay's messages",
    jet.decodeRelayMessage,
    json(
      { type: 'offer', offer, candidates, client: { remote: '[::1]:5', local: '127.0.0.1:80' } },
      { type: 'complete', id, complete },
      { type: 'challenge', challenge: 'abc' },
    ),
  ],
  [
    "a service's messages",
    jet.decodeServiceMessage,
    json({ type: 'answer', answer }, { type: 'claim', key: 'k', signature: 's', url: 'ws://h', standBy: true }),
  ],
  ['links', (bytes) => jet.parseJetLink(String(bytes)), [Buffer.from(`jet://::1:80/ws/a/${'A'.repeat(43)}`)]],
  ['plain hops', (bytes) => jet.parsePlainJetHop(String(bytes)), [Buffer.from(`jet-wss://h/${id}/${id}`)]],
  [
    'keys and signatures',
    (bytes) => jet.verifyFor('claim', 'x', bytes.toString('latin1', 0, 43), bytes.toString('latin1', 43)),
    [Buffer.from('B'.repeat(43 + 86))],
  ],
])('%s', (_, decode, samples) => expectRobustDecoder(decode, samples));
