// Peers that send whatever cells a test tells them to.
import { CellCommand, cellParser, decodeRelayMessage, encodeBegin, encodeCell } from '@wayleave/core/tor';
import { encodeRelayMessages, formatTorHop, hopLayers, parseTorHop, RelayCommand } from '@wayleave/core/tor';
import { adoptSocket, readMessage } from '@wayleave/net';
import { connectTo, serveTcp } from '@wayleave/testkit';
import { modern } from '../src/circuit/dialect.ts';
import { inProtocolLinks } from '../src/link/open-link.ts';
import { nextKeys } from './relays.ts';

const NOTHING = Buffer.alloc(0);

export class RawLink {
  socket;
  version;
  peer;
  #nextId = 1;

  constructor({ socket, version, peer }) {
    Object.assign(this, { socket, version, peer });
  }

  /** With `keys`, it authenticates as a relay. */
  static async to(relay, { keys, version, addresses = [], localAddress } = {}) {
    const expected = parseTorHop(relay.link);
    const approach = {
      now: Date.now(),
      expected,
      host: expected.address.host,
      version,
      own: keys && { keys, addresses },
    };
    return new RawLink(
      await inProtocolLinks.initiate(adoptSocket(await connectTo({ ...expected.address, localAddress })), approach),
    );
  }

  send(command, payload = NOTHING, circuitId = 0) {
    this.socket.write(encodeCell(this.version, { command, payload }, circuitId));
  }

  next() {
    return readMessage(this.socket, cellParser(this.version));
  }

  /** Sends a CREATE cell of any kind, and gives the answer. */
  ask({ command, payload }, circuitId = 0x8000_0000 + this.#nextId++) {
    this.send(command, payload, circuitId);
    return this.next();
  }

  /** With `congestion`, here and in `accept`, it agrees on congestion control. */
  async create(relay, congestion) {
    const handshake = modern.greet(parseTorHop(relay.link), congestion);
    const { circuitId, payload } = await this.ask(handshake.create);
    const { forward, backward } = hopLayers(handshake.finish(payload).keyMaterial);
    return new RawCircuit(this, circuitId, { outbound: forward, inbound: backward });
  }

  /** Answers the next CREATE cell as a relay would. */
  async accept(keys, congestion) {
    const create = await this.next();
    const { cell, keyMaterial } = modern.answer(create, keys, congestion);
    this.send(cell.command, cell.payload, create.circuitId);
    const { forward, backward } = hopLayers(keyMaterial);
    return new RawCircuit(this, create.circuitId, { outbound: backward, inbound: forward });
  }
}

export class RawCircuit {
  link;
  id;
  hops;

  constructor(link, id, first) {
    Object.assign(this, { link, id, hops: [first] });
  }

  /** To the last hop, unless `hop` says otherwise. */
  send(command, { streamId = 0, data = NOTHING, early = false, badDigest = false, hop = this.hops.length - 1 } = {}) {
    const payload = encodeRelayMessages([{ command, streamId, data }]);
    this.hops[hop].outbound.stamp(payload, 0);
    if (badDigest) payload[5] ^= 1;
    for (let at = hop; at >= 0; at--) this.hops[at].outbound.crypt(payload);
    this.link.send(early ? CellCommand.relayEarly : CellCommand.relay, payload, this.id);
  }

  /** A relay message, or `{ destroyed: reason }`. */
  async next() {
    const { command, payload } = await this.link.next();
    if (command === CellCommand.destroy) return { destroyed: payload[0] };
    let message;
    const peel = (hop) => {
      this.hops[hop].inbound.peel(payload, {
        recognized: () => (message = { ...decodeRelayMessage(payload), early: command === CellCommand.relayEarly }),
        unrecognized: () => peel(hop + 1),
      });
    };
    peel(0);
    return message;
  }

  /** Skips relay messages of other kinds. */
  async until(command) {
    for (;;) {
      const message = await this.next();
      if (message.command === command || 'destroyed' in message) return message;
    }
  }

  async destroyed() {
    return (await this.until(undefined)).destroyed;
  }

  /** Sends EXTEND2, and gives a function that takes the answer. */
  startExtend(relay, options = {}) {
    const handshake = modern.greet(parseTorHop(relay.link));
    this.send(RelayCommand.extend2, { data: handshake.extend().data, early: true, ...options });
    return async () => {
      const { forward, backward } = hopLayers(handshake.finish((await this.next()).data).keyMaterial);
      this.hops.push({ outbound: forward, inbound: backward });
    };
  }

  begin({ host, port }, { streamId = 1, flags = 0 } = {}) {
    this.send(RelayCommand.begin, { streamId, data: encodeBegin({ target: { host, port }, flags }) });
  }
}

/** A circuit over a link that has authenticated, so that the relay takes it for a later hop and will exit. */
export async function circuitAsRelay(relay, congestion) {
  return (await RawLink.to(relay, { keys: (await nextKeys()).link })).create(relay, congestion);
}

/** Listens as a relay. `forge` may change the keys and certificates that it shows. */
export async function rawRelay(forge = (keys) => keys.link) {
  const keys = await nextKeys();
  const shown = await forge(keys);
  let onLink;
  const accepted = new Promise((resolve) => (onLink = resolve));
  const address = await serveTcp((socket) => {
    const opening = inProtocolLinks.accept(adoptSocket(socket), {
      now: Date.now(),
      own: { keys: shown, addresses: [] },
    });
    const link = opening.then((opened) => new RawLink(opened));
    link.catch(() => {});
    onLink(link);
  });
  accepted.catch(() => {});
  return {
    keys,
    link: formatTorHop({ ...keys.identity.public, address, ntorKey: keys.onion[0].ntor.publicKey }),
    /** The first link. It rejects if the other side closes in the handshake. */
    accepted,
    circuit: async (congestion) => (await accepted).accept(keys, congestion),
  };
}
