import { pduType, PduType } from '../../src/rpch/pdu.ts';
import { decodeRts, readRts, rtsNames } from '../../src/rpch/rts/codec.ts';

/** Watches every write, keeps its own books, and notes any window or Content-Length that is exceeded. */
export class Referee {
  faults = [];
  seen = new Set();
  /** A proxy whose server has closed sends its last PDUs without waiting for acks that cannot come. */
  serverClosed = false;
  #granted = new Map();
  #movedIn = new Set();
  #recycling = { in: false, out: false };

  watchHttp(method, request, response, { contentLength, proxyWindow }) {
    const inbound = method === 'RPC_IN_DATA';
    const flow = { leg: inbound ? 'client' : 'outProxy', sent: 0 };
    let requestLeft = contentLength;
    let responseLeft;
    request.onWrite = (bytes) => {
      if ((requestLeft -= bytes.length) < 0) this.faults.push(`${method} is over its Content-Length`);
      const pdu = this.#observe(bytes, flow);
      if (flow.cookie) return;
      const { channel, successor, window } = readRts(pdu, rtsNames(pdu)[0]);
      Object.assign(flow, { cookie: channel ?? successor, start: inbound ? proxyWindow : window });
    };
    response.onWrite = (bytes) => {
      if (responseLeft === undefined) {
        responseLeft = Number(/^HTTP\/1.1 200 Success\r\n.*Content-Length: (\d+)/s.exec(bytes.toString())[1]);
        return;
      }
      if ((responseLeft -= bytes.length) < 0) this.faults.push('an OUT response is over its Content-Length');
      this.#observe(bytes, flow);
    };
  }

  watchTcp(leg, toServer, toProxy, window) {
    const flow = { leg, sent: 0, start: window };
    let announced;
    const rename = (cookie) => Object.assign(flow, { start: this.#limitOf(flow) - flow.sent, sent: 0, cookie });
    toServer.onWrite = (bytes) => {
      const pdu = this.#observe(bytes, flow);
      const fields = pdu && readRts(pdu, rtsNames(pdu)[0]);
      if (!flow.cookie) this.#movedIn.add((flow.cookie = fields.channel ?? fields.successor));
      else if (!pdu || !readRts(pdu, 'IN_R2/A2') || this.#movedIn.has(fields.successor)) return;
      else if (leg === 'in') rename(fields.successor);
      else announced = fields.successor;
    };
    toProxy.onWrite = (bytes) => {
      const pdu = this.#observe(bytes, flow);
      if (!pdu || !announced || !readRts(pdu, 'OUT_R2/B1')) return;
      rename(announced);
      announced = undefined;
    };
  }

  #limitOf({ leg, cookie, start }) {
    return Math.max(start, this.#granted.get(`${leg} ${cookie}`) ?? 0);
  }

  #observe(bytes, flow) {
    if (pduType(bytes) !== PduType.rts) {
      flow.sent += bytes.length;
      if (flow.sent > this.#limitOf(flow) && !this.serverClosed) this.faults.push(`${flow.leg} is over its window`);
      return undefined;
    }
    const pdu = decodeRts(bytes);
    const names = rtsNames(pdu);
    for (const name of names) this.seen.add(name);
    if (names.includes('IN_R1/A1') || names.includes('IN_R1/A5')) this.#recycling.in = names.includes('IN_R1/A1');
    if (names.includes('OUT_R1/A3') || names.includes('OUT_R1/A8')) this.#recycling.out = names.includes('OUT_R1/A3');
    if (this.#recycling.in && this.#recycling.out) this.seen.add('both at once');

    const { ack, to = flow.leg } =
      readRts(pdu, 'FlowControlAck') ?? readRts(pdu, 'FlowControlAckWithDestination') ?? {};
    const key = `${to} ${ack?.channel}`;
    if (ack) this.#granted.set(key, Math.max(this.#granted.get(key) ?? 0, ack.bytesReceived + ack.availableWindow));
    return pdu;
  }
}
