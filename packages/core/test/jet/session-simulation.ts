// Two session machines, the carriers between them and the applications on them, with no I/O.
import { ManualClock } from '@wayleave/testkit';
import { SessionMachine } from '../../src/jet/session/session.ts';

export const CUT = Object.assign(new Error('cut'), { code: 'CUT' });

const PERIOD = 65_521;
const PATTERN = Buffer.alloc(PERIOD + 1024 * 1024).map((_, at) => Math.imul(at % PERIOD, 0x9e3779b1) >>> 24);

/** What stream `id` carries from `offset` on. */
const expected = (id, offset, length) => PATTERN.subarray((id * 977 + offset) % PERIOD).subarray(0, length);

/** One end of a stream. It writes the pattern, and checks that it reads it. */
class Application {
  sent = 0;
  received = 0;
  stalled = false;
  writing = false;
  endWanted = false;
  ended = false;
  delivered = false;
  error;
  onData = () => {};
  onWritten = () => {};

  constructor(stream) {
    this.stream = stream;
    stream.events = {
      accepted() {},
      data: (bytes) => {
        if (this.ended || !bytes.equals(expected(stream.id, this.received, bytes.length))) this.corrupt = true;
        this.received += bytes.length;
        this.onData();
        return !this.stalled;
      },
      end: () => (this.ended = true),
      written: () => {
        this.writing = false;
        if (this.endWanted) stream.end();
        else this.onWritten();
      },
      delivered: () => (this.delivered = true),
      broken: (error) => (this.error = error),
    };
    stream.resume();
  }

  write(length) {
    if (this.writing || this.endWanted || this.error) return;
    const bytes = expected(this.stream.id, this.sent, length);
    this.writing = true;
    this.sent += length;
    const lent = Buffer.from(bytes);
    this.stream.write(lent);
    lent.fill(0xee);
  }

  end() {
    if (this.endWanted) return;
    this.endWanted = true;
    if (!this.writing) this.stream.end();
  }

  resume() {
    this.stalled = false;
    this.stream.resume();
  }

  reset() {
    this.error ??= CUT;
    this.stream.reset();
  }
}

class Peer {
  applications = [];
  heard = [];
  /** The ends of carriers that it has attached, oldest first. */
  ends = [];
  onStream = () => {};

  constructor(settings) {
    const note = (event) => () => this.heard.push(event);
    this.machine = new SessionMachine(settings, {
      wake() {},
      stream: (stream) => this.onStream(this.#adopt(stream)),
      notice: (message) => this.heard.push(message.toString()),
      confirmed: (carrier) => {
        const index = this.ends.findIndex((end) => end.carrier === carrier);
        for (const older of this.ends.slice(0, index)) this.detach(older);
      },
      doubt: note('doubt'),
      dead: note('dead'),
      idle() {},
      closed: note('closed'),
    });
  }

  open() {
    return this.#adopt(this.machine.open(Buffer.from('{}')));
  }

  attach(end) {
    end.carrier = this.machine.attach();
    this.ends.push(end);
  }

  detach(end) {
    this.ends = this.ends.filter((each) => each !== end);
    if (end.carrier) this.machine.detach(end.carrier, CUT);
  }

  /** Moves what it has to say onto its newest carrier, and says how much that was. */
  flush(room = 1 << 30) {
    const bytes = Buffer.concat(this.machine.take(room));
    if (bytes.length > 0) this.ends.at(-1)?.outbox.push(bytes);
    return bytes.length;
  }

  #adopt(stream) {
    this.applications.push(new Application(stream));
    return this.applications.at(-1);
  }
}

export class Simulation {
  clock = new ManualClock();
  links = [];
  #serviceEpoch = -1;

  constructor(settings = {}) {
    this.client = new Peer({ side: 'client', clock: this.clock, ...settings });
    this.service = new Peer({ side: 'service', clock: this.clock, ...settings });
  }

  /** The client attaches it now, and the service when the first byte arrives. */
  connect() {
    const link = { epoch: this.links.length, client: { outbox: [] }, service: { outbox: [] } };
    this.links.push(link);
    this.client.attach(link.client);
    return link;
  }

  /** Delivers up to `most` bytes that `from` has sent on the link. */
  deliver(link, from, most = Infinity) {
    const to = from === 'client' ? 'service' : 'client';
    const { outbox } = link[from];
    let moved = 0;
    while (outbox.length > 0 && moved < most) {
      const chunk = Buffer.from(outbox[0].subarray(0, Math.min(most - moved, outbox[0].length)));
      if (chunk.length === outbox[0].length) outbox.shift();
      else outbox[0] = outbox[0].subarray(chunk.length);
      moved += chunk.length;
      if (to === 'service' && link.epoch > this.#serviceEpoch) {
        this.#serviceEpoch = link.epoch;
        this.service.attach(link.service);
      }
      if (link[to].carrier) this[to].machine.receive(link[to].carrier, chunk);
      // The machine may keep no view of what it was given.
      chunk.fill(0xee);
    }
    return moved;
  }

  /** Runs the link until nobody has anything to say, even after a delayed acknowledgement. */
  settle(link = this.links.at(-1)) {
    for (let quietRounds = 0; quietRounds < 2;) {
      const flushed = this.client.flush() + this.service.flush();
      const moved = this.deliver(link, 'client') + this.deliver(link, 'service');
      quietRounds = flushed + moved > 0 ? 0 : quietRounds + 1;
      this.clock.advance(quietRounds > 0 ? 25 : 1);
    }
  }

  /** Runs the link as a path with that delay each way and that rate, a millisecond at a time. */
  runPath(link, { delayMs, bytesPerMs }, durationMs) {
    link.travelling ??= { client: [], service: [] };
    for (let elapsed = 0; elapsed < durationMs; elapsed++) {
      for (const side of ['client', 'service']) {
        const travelling = link.travelling[side];
        const bytes = Buffer.concat(this[side].machine.take(1 << 30));
        if (bytes.length > 0) travelling.push({ bytes, dueAt: this.clock.now() + delayMs });
        while (travelling[0]?.dueAt <= this.clock.now()) link[side].outbox.push(travelling.shift().bytes);
        this.deliver(link, side, bytesPerMs);
      }
      this.clock.advance(1);
    }
  }
}
