import { connect } from 'node:tls';
import { Duplex } from 'node:stream';
import { parseTorHop, rsaPublicDer } from '@wayleave/core/tor';
import { expectRobustDecoder, expectRobustParser } from '@wayleave/testkit';
import { test } from 'vitest';
import { nextKeys } from '../../test/relays.ts';
import { legacy } from './dialect.ts';
import { asksForVersion1 } from './hellos.ts';

test('the reader of a ClientHello is robust', async () => {
  const hello = await new Promise((write) => connect({ socket: new Duplex({ read() {}, write }) }));
  expectRobustParser(asksForVersion1, [hello]);
});

test('the readers of CREATE, CREATED and EXTEND are robust', async () => {
  const keys = await nextKeys();
  const hop = parseTorHop(`tor://127.0.0.1:9001?id=${keys.identity.public.fingerprint.toString('hex')}`);
  const handshake = legacy.greet({ ...hop, tapKey: rsaPublicDer(keys.onion[0].tap) });
  const { create } = handshake;
  expectRobustDecoder((payload) => legacy.answer({ ...create, payload }, keys), [create.payload]);
  expectRobustDecoder((reply) => handshake.finish(reply), [legacy.answer(create, keys).cell.payload]);
  expectRobustDecoder((data) => legacy.extension({ ...handshake.extend(), data }), [handshake.extend().data]);
});
