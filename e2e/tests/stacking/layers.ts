import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createSecureContext } from 'node:tls';
import { parseRequestHead } from '@wayleave/core/http';
import { FrameDecoder, FrameEncoder, SEED_BYTES, Shaper } from '@wayleave/core/pt/obfs4';
import { acceptTls, LayeredConnection, readMessage, startTls, systemClock } from '@wayleave/net';
import { Multiplexer } from '@wayleave/net/internal/multiplex';
import { acceptWebSocket, openWebSocket } from '@wayleave/net/websocket';
import { TunnelConnection } from '@wayleave/rpch-channel';
import { createAuthority, defer } from '@wayleave/testkit';
import { Obfs4Connection } from '../../../packages/pt-transports/src/obfs4/connection.ts';

const authority = await createAuthority();
const certificate = await authority.issue();
const secureContext = createSecureContext({ ca: authority.ca });
const shaper = new Shaper(randomBytes(SEED_BYTES), 0);

const obfs4Over = (below, sendKey, receiveKey) =>
  new Obfs4Connection(below, {
    encoder: new FrameEncoder(sendKey),
    decoder: new FrameDecoder(receiveKey),
    shaper: () => shaper,
    clock: systemClock,
  });

/** Each takes the two ends of a connection, and gives the two ends of one that runs inside it. */
export const LAYERS = {
  tls: (client, server) => [startTls(client, { host: 'localhost', secureContext }), acceptTls(server, certificate)],
  websocket: (client, server) => [
    openWebSocket(client, { host: 'localhost', path: '/' }),
    readMessage(server, parseRequestHead).then((head) => acceptWebSocket(server, head)),
  ],
  obfs4(client, server) {
    const [up, down] = [randomBytes(72), randomBytes(72)];
    return [obfs4Over(client, up, down), obfs4Over(server, down, up)];
  },
  rpc: (client, server) => [
    new TunnelConnection(client, 'client', systemClock),
    new TunnelConnection(server, 'server', systemClock),
  ],
  session(client, server) {
    const [opener, service] = Object.entries({ client, service: server }).map(([side, carrier]) => {
      const multiplexer = new Multiplexer({ side, clock: systemClock, resumeTimeoutMs: 0 });
      multiplexer.attach(carrier);
      defer(() => void multiplexer.close(new Error('the case is over')));
      return multiplexer;
    });
    return [opener.open({}, {}), once(service, 'stream').then(([stream]) => stream)];
  },
};

/** Gives whole numbers below a limit, the same ones for the same seed. */
export function dice(seed) {
  let state = seed >>> 0;
  return (limit) => Math.floor(((state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32) * limit);
}

/** Cuts most often near the two ends, where headers and goodbyes lie. */
export function cut(bytes, roll) {
  const anyCut = () => [roll(16), bytes.length - 1 - roll(3), roll(bytes.length)][roll(3)];
  const cuts = Array.from({ length: roll(4) }, anyCut).filter((at) => at > 0 && at < bytes.length);
  const ends = [...new Set([...cuts, bytes.length])].sort((a, b) => a - b);
  return ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end));
}

/** Changes no byte. It splits what it reads, and joins and splits anew what it writes, as a network may. */
export class Splitter extends LayeredConnection {
  #roll;
  #held = [];
  #sent = Promise.resolve();

  constructor(below, roll) {
    super(below, { borrows: true });
    this.#roll = roll;
  }

  receive(chunk) {
    for (const piece of cut(chunk, this.#roll)) this.deliverBorrowed(piece);
  }

  _write(chunk, _encoding, callback) {
    if (this.#held.push(Buffer.from(chunk)) === 1) this.#sent = this.#sent.then(() => this.#send());
    if (this.below.writableNeedDrain) this.below.once('drain', callback);
    else callback();
  }

  _final(callback) {
    void this.#sent.then(() => super._final(callback));
  }

  async #send() {
    await nextTurn();
    for (const piece of cut(Buffer.concat(this.#held.splice(0)), this.#roll)) {
      this.below.write(piece);
      if (this.#roll(2)) await nextTurn();
    }
  }
}
