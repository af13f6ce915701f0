import { ProtocolError } from '../../src/errors.ts';
import { decodeRts, InboundProxy, OutboundProxy, ServerTable, VirtualClient } from '../../src/rpch/index.ts';
import { DEFAULT_SETTINGS } from '../../src/rpch/limits.ts';
import { Pipe, wireOf } from './pipe.ts';
import { Referee } from './referee.ts';
import { rpcPdu } from './samples.ts';

/** The RPC layer at one end. It writes and reads only when the scheduler lets it. */
class Peer {
  machine;
  open = false;
  over = false;
  canWrite = true;
  wantsRead = false;
  sent = [];
  sentBytes = 0;
  received = [];
  receivedBytes = 0;

  constructor(simulation) {
    this.application = {
      opened: () => (this.open = true),
      writable: () => (this.canWrite = true),
      deliver: (runs) => {
        const run = Buffer.concat(runs);
        this.received.push(run);
        this.receivedBytes += run.length;
        this.wantsRead = this.mustWait() || simulation.pick(3) === 0;
        return !this.wantsRead;
      },
      closed: (error) => {
        this.over = true;
        if (error) simulation.failures.push(error);
      },
    };
  }

  mustWait = () => false;

  send(run) {
    this.sent.push(run);
    this.sentBytes += run.length;
    const lent = Buffer.from(run);
    this.canWrite = this.machine.send(lent);
    lent.fill(0xee);
  }

  hasAllOf(other) {
    return Buffer.concat(this.received).equals(Buffer.concat(other.sent));
  }
}

/** A client, some pairs of proxies behind a random balancer, and a server, joined by pipes of very uneven speed. */
export class Simulation {
  referee = new Referee();
  failures = this.referee.faults;
  seen = this.referee.seen;
  #pipes = [];
  #arrivals = [];
  #client = new Peer(this);
  #server = new Peer(this);
  #ticks = 0;
  #state;
  #settings;
  #clock;
  #proxies;
  #table;

  constructor(settings, clock) {
    const { windows, lifetimes, proxyPairs, client, server } = settings;
    this.#settings = settings;
    this.#clock = clock;
    this.#state = settings.seed;
    const pool = (Role, offset) =>
      Array.from({ length: proxyPairs }, (_, index) => ({
        role: new Role(),
        settings: { ...DEFAULT_SETTINGS, window: windows[offset + index], lifetime: lifetimes[1 + index] },
      }));
    this.#proxies = { RPC_IN_DATA: pool(InboundProxy, 2), RPC_OUT_DATA: pool(OutboundProxy, 5) };
    this.#table = new ServerTable({ ...DEFAULT_SETTINGS, window: windows[1], clock }, (start) => {
      this.#server.machine = start(this.#server.application);
    });
    if (server === 'echo') this.#server.mustWait = () => true;
    if (server === 'writesFirst') this.#server.mustWait = () => this.#server.sentBytes < settings.download;
    if (client === 'writesFirst') this.#client.mustWait = () => this.#client.sentBytes < settings.upload;
    const random = (length) => Buffer.from(Array.from({ length }, () => this.pick(256)));
    const request = (method, contentLength) => this.#request(method, contentLength);
    const options = { clock, random, request, window: windows[0], lifetime: lifetimes[0] };
    this.#client.machine = new VirtualClient(options, this.#client.application);
  }

  pick(count) {
    this.#state = (this.#state * 48_271) % 0x7fff_ffff;
    return this.#state % count;
  }

  /** Until nothing can happen any more, which is a deadlock unless everything has ended. */
  run(steps = Infinity) {
    for (let left = steps; left > 0; left--) {
      const actions = this.#possibleActions();
      if (actions.length === 0) return;
      let ticket = this.pick(actions.reduce((sum, [weight]) => sum + weight, 0));
      actions.find(([weight]) => (ticket -= weight) < 0)[1]();
      // Enough time for pings, and too little for any time-out.
      if (this.#client.open && this.#settled() && this.#ticks < 8 && this.pick(40) === 0) {
        this.#ticks++;
        this.#clock.advance(20_000);
      }
    }
  }

  runOutTheClock() {
    for (let round = 0; round < 4; round++) {
      this.run();
      this.#clock.advance(3_600_000);
    }
    this.run();
  }

  breakSomeLeg() {
    const pipe = this.#somePipe();
    if (pipe) pipe.end = pipe.other.end = new ProtocolError('RESET', 'reset');
  }

  inject(chunks) {
    const pipe = this.#somePipe();
    for (const each of this.#pipes) each.onWrite = () => {};
    this.referee = undefined;
    pipe?.chunks.push(...chunks.filter(({ length }) => length > 0));
  }

  outcome() {
    const [client, server] = [this.#client, this.#server];
    const roles = [this.#table, ...Object.values(this.#proxies).flatMap((pool) => pool.map(({ role }) => role))];
    return {
      delivered: this.#allSent() && client.hasAllOf(server) && server.hasAllOf(client),
      ended: client.over && (server.over || !server.machine),
      rows: roles.reduce((sum, { size }) => sum + size, 0),
      timers: this.#clock.pendingTimers,
    };
  }

  #somePipe() {
    const live = this.#pipes.filter((pipe) => pipe.reader && !pipe.end);
    return live[this.pick(live.length || 1)];
  }

  /** Past the set-up timers, and before the one that follows a close. */
  #settled() {
    return this.#server.receivedBytes > 0 && !this.#allSent();
  }

  #allSent() {
    const { upload, download, server } = this.#settings;
    const due = server === 'echo' ? this.#client.sentBytes : download;
    return this.#client.sentBytes >= upload && this.#server.sentBytes >= due;
  }

  #possibleActions() {
    const { upload, download, closer } = this.#settings;
    const [client, server] = [this.#client, this.#server];
    const echoes = this.#settings.server === 'echo';
    const unechoed = echoes && server.received[server.sent.length];
    const actions = [];
    const when = (condition, weight, action) => condition && actions.push([weight, action]);
    this.#pipes = this.#pipes.filter(({ done }) => !done);
    for (const pipe of this.#pipes)
      when(pipe.ready, pipe.weight, () => pipe.step([7, 3000, 20_000, 70_000][this.pick(4)]));
    for (const arrival of this.#arrivals)
      when(arrival.pipe.chunks.length > 0, arrival.pipe.weight, () => this.#arrive(arrival));
    for (const [peer, total] of [
      [client, upload],
      [server, echoes ? 0 : download],
    ]) {
      const live = peer.open && !peer.over;
      when(live && peer.canWrite && peer.sentBytes < total, 20, () => peer.send(this.#someRun(peer)));
      const waits = peer === server && echoes ? unechoed || !peer.canWrite : peer.mustWait();
      when(live && peer.wantsRead && !waits, 5, () => {
        peer.wantsRead = false;
        peer.machine.resume();
      });
    }
    when(unechoed && !server.over, 20, () => server.send(unechoed));
    // Each end closes once it has all it is owed, while its own last PDUs may still be under way.
    const [ender, other] = closer === 'client' ? [client, server] : [server, client];
    when(ender.open && !ender.ending && this.#allSent() && ender.receivedBytes === other.sentBytes, 20, () => {
      ender.ending = true;
      ender.machine.end();
    });
    if (this.referee) this.referee.serverClosed = server.over;
    return actions;
  }

  #someRun(peer) {
    const length = () => [16, 100, 4280, 4280, 5840, 8192][this.pick(6)];
    return Buffer.concat(Array.from({ length: 1 + this.pick(12) }, () => rpcPdu(length(), peer.sent.length)));
  }

  #connection() {
    const [there, back] = [0, 1].map(() => new Pipe([1, 20, 20, 100][this.pick(4)]));
    [there.other, back.other] = [back, there];
    this.#pipes.push(there, back);
    return [there, back];
  }

  #arrive(arrival) {
    const { pipe, admit } = arrival;
    this.#arrivals.splice(this.#arrivals.indexOf(arrival), 1);
    const first = pipe.chunks.shift();
    pipe.bytes -= first.length;
    try {
      admit(decodeRts(first));
    } catch (error) {
      pipe.other.end = error;
      // A successor may find that its virtual connection has just been closed.
      if (!this.#server.over) this.failures.push(error);
    }
  }

  #request(method, contentLength) {
    const inbound = method === 'RPC_IN_DATA';
    const { role, settings } = this.#proxies[method][this.pick(this.#settings.proxyPairs)];
    const [request, response] = this.#connection();
    this.referee?.watchHttp(method, request, response, { contentLength, proxyWindow: settings.window });
    const wire = wireOf(response, request);
    const { write } = wire;
    // The response head is for the HTTP layer, not the state machine.
    wire.write = (parts) => {
      if (parts[0][0] === 5) return write(parts);
      response.onWrite(parts[0]);
      return write(parts.slice(1)) ?? true;
    };

    const admit = (first) => {
      const left = contentLength - first.bytes.length;
      const connect = role.admit(first, {
        wire,
        settings,
        contentLength: left,
        owner: '',
        client: '::1',
        clock: this.#clock,
      });
      if (!connect) return;
      const [toServer, toProxy] = this.#connection();
      this.referee?.watchTcp(
        inbound ? 'in' : 'out',
        toServer,
        toProxy,
        inbound ? this.#settings.windows[1] : settings.window,
      );
      if (this.pick(2)) toProxy.chunks.push(Buffer.from('ncacn_http/1.0'));
      toProxy.bytes = toProxy.chunks[0]?.length ?? 0;
      this.#arrivals.push({ pipe: toServer, admit: (pdu) => this.#table.admit(pdu, wireOf(toProxy, toServer)) });
      connect(wireOf(toServer, toProxy));
    };
    this.#arrivals.push({ pipe: request, admit });
    return wireOf(request, response);
  }
}
