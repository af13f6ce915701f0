import { codeOf, every, explain, printable, toError, WayleaveError, type Clock, type Timer } from '@wayleave/core';
import { Refusal, timeLimit, TunnelState, type ChannelRequest, type ClientRules } from '@wayleave/core/rdg/internal';
import type { NtlmLogin } from '@wayleave/core/rpch/internal';
import { pump, type Connection, type Session, type Traffic } from '@wayleave/net';
import type { Destination, Identity, Policy } from './policy.ts';
import { verifyToken } from './tokens.ts';

const IDLE_CHECKS = 4;
/** Node's timers go no further than 24 days. */
const MAX_WAIT_MS = 86_400_000;
/** RDP has no half-close, so once one side has ended the other gets only this long to take its last bytes. */
export const LAST_BYTES_MS = 120_000;
/** One that has taken them all is waited for only until the next look. */
const LAST_BYTES_CHECK_MS = 10_000;
const MAX_SHOWN_CHARACTERS = 255;

export type Transport = 'websocket' | 'http' | 'rpc';

/** What a tunnel needs of the table that it is in. */
export interface TunnelHost {
  readonly policy: Policy;
  readonly clock: Clock;
  /** Throws if the user has too many. */
  add(tunnel: Tunnel, user: string): number;
  remove(tunnel: Tunnel, user: string): void;
}

export function identityOf({ user, claim }: NtlmLogin): Identity {
  return { user, holdsUnder: ({ users }) => users?.isProven(user, claim) ?? false };
}

const shown = (text = ''): string => printable(text.slice(0, MAX_SHOWN_CHARACTERS));

/** One client's way to one desktop. A transport decodes each step, takes it here, and encodes the outcome. */
export class Tunnel {
  readonly traffic: Traffic = { received: 0, sent: 0 };
  readonly #host: TunnelHost;
  readonly #session: Session;
  readonly #state = new TunnelState();
  readonly #ended = new AbortController();
  readonly #startedAt: number;
  #identity: Identity | undefined;
  #destination: Destination | undefined;
  #desktop: Connection | undefined;
  #client: Connection | undefined;
  #timer: Timer | undefined;
  #lastBytesWatch: Timer | undefined;
  #capabilities = 0;
  #lastSeen = { bytes: 0, at: 0 };

  constructor(host: TunnelHost, session: Session, transport: Transport) {
    this.#host = host;
    this.#session = session;
    this.#startedAt = host.clock.now();
    this.#note({ transport });
  }

  /** Aborted when the tunnel ends, with the reason. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  get isAnonymous(): boolean {
    return this.#state.phase === 'anonymous';
  }

  logIn(identity: Identity): void {
    this.#state.take('logIn');
    this.#identity = identity;
    this.#note({ user: identity.user });
    const { connection } = this.#session;
    connection.origin = { ...connection.origin, identity: identity.user };
  }

  async logInWithToken(token: string | undefined): Promise<void> {
    if (!token) throw new Refusal('RDG_TOKEN_MISSING', 'the client has neither logged in nor shown a token');
    const { policy, clock } = this.#host;
    const { key, ...who } = await verifyToken(token, policy.rules.tokenKeys ?? [], clock.now());
    this.logIn({ ...who, holdsUnder: ({ tokenKeys = [] }) => tokenKeys.includes(key) });
  }

  /** Gives the tunnel's number. */
  create(capabilities: number): number {
    this.#state.take('create');
    this.#capabilities = capabilities;
    const id = this.#host.add(this, this.#who.user);
    this.review();
    this.signal.throwIfAborted();
    return id;
  }

  authorize(machine: string): ClientRules {
    this.#state.take('authorize');
    this.#note({ machine: shown(machine) });
    return this.#host.policy.clientRules;
  }

  async reach(request: ChannelRequest): Promise<void> {
    this.#state.take('dial');
    this.#note({ desktop: shown(request.names[0]) });
    const { name, dial, target } = (this.#destination = this.#host.policy.destinationOf(request, this.#who));
    this.#note({ desktop: shown(name) });
    const { signal } = this;
    const desktop = await this.#session
      .dial((address, options) => dial(address, { ...options, signal }), target)
      .catch((cause: unknown) => {
        signal.throwIfAborted();
        const code = codeOf(cause) === 'TARGET_FORBIDDEN' ? 'RDG_DESKTOP_FORBIDDEN' : 'RDG_DESKTOP_UNREACHABLE';
        throw codeOf(cause) === undefined ? cause : new Refusal(code, explain(cause), { cause });
      });
    this.#desktop = desktop;
    this.review();
    if (signal.aborted) throw desktop.destroy(toError(signal.reason)).errored ?? signal.reason;
    this.#state.take('reach');
  }

  /** Joins the desktop to the client's side of the channel. It settles when the tunnel has ended, and never rejects. */
  carry(client: Connection): Promise<void> {
    this.#state.take('carry');
    const { clock } = this.#host;
    const desktop = this.#desktop as Connection;
    this.#client = client;
    this.#lastSeen.at = clock.now();
    this.review();
    client.once('end', () => this.clientLeft());
    desktop.once('end', () => this.#awaitLastBytes(client, 'client'));
    return pump(client, desktop, { clock, traffic: this.traffic }).then(
      () => this.end(),
      (error: unknown) => this.end(error),
    );
  }

  /** A transport says so itself, since the end of its stream waits behind whatever the desktop has not read. */
  clientLeft(): void {
    if (this.#desktop) this.#awaitLastBytes(this.#desktop, 'desktop');
  }

  #awaitLastBytes(taker: Connection, name: string): void {
    if (this.signal.aborted) return;
    let waited = 0;
    this.#lastBytesWatch ??= every(this.#host.clock, LAST_BYTES_CHECK_MS, () => {
      waited += LAST_BYTES_CHECK_MS;
      if (taker.writableFinished) return this.end();
      if (waited < LAST_BYTES_MS) return;
      this.end(new WayleaveError('CONNECTION_CUT', `the ${name} did not take its last bytes`, { fault: 'network' }));
    });
  }

  /** Holds the tunnel against the rules as they are now, and against its time limits. */
  review(): void {
    if (this.signal.aborted) return;
    const { policy, clock } = this.#host;
    if (!this.#who.holdsUnder(policy.rules) || this.#destination?.isOpenUnder(policy) === false) {
      return this.end(new Refusal('RDG_REVOKED', 'the rules no longer allow this tunnel'));
    }
    const { sessionTimeoutMs = 0, idleTimeoutMs = 0 } = policy.rules;
    const now = clock.now();
    const bytes = this.traffic.received + this.traffic.sent;
    if (bytes !== this.#lastSeen.bytes) this.#lastSeen = { bytes, at: now };
    const sessionLeft = sessionTimeoutMs > 0 ? this.#startedAt + sessionTimeoutMs - now : Infinity;
    const idleLeft = idleTimeoutMs > 0 && this.#client ? this.#lastSeen.at + idleTimeoutMs - now : Infinity;
    if (sessionLeft <= 0)
      return this.end(timeLimit('RDG_TIME_LIMIT', 'the session has reached its time limit', this.#capabilities));
    if (idleLeft <= 0)
      return this.end(timeLimit('RDG_IDLE', `no traffic for ${idleTimeoutMs / 1000} s`, this.#capabilities));
    // Looking at the counters now and then costs nothing per packet, as resetting a timer would.
    const wait = Math.min(sessionLeft, idleLeft, idleTimeoutMs / IDLE_CHECKS || Infinity, MAX_WAIT_MS);
    this.#timer?.cancel();
    this.#timer = clock.after(wait, () => this.review());
  }

  /** Only the first call counts. It writes the tunnel's one record. */
  end(error?: unknown): void {
    if (!this.#state.end()) return;
    const reason = error === undefined ? undefined : toError(error);
    this.#timer?.cancel();
    this.#lastBytesWatch?.cancel();
    if (this.#identity) this.#host.remove(this, this.#identity.user);
    this.#ended.abort(reason ?? new Refusal('RDG_OUT_OF_TURN', 'the tunnel has been closed'));
    this.#client?.destroy(reason);
    this.#desktop?.destroy(reason);
    if (reason instanceof Refusal || (reason && !this.#client)) this.#session.report(reason);
    if (!this.#identity) return;
    const seconds = Math.round(this.#host.clock.now() - this.#startedAt) / 1000;
    const outcome = reason ? (codeOf(reason) ?? 'BUG') : 'closed';
    this.#session.log.info({ seconds, ...this.traffic, outcome }, 'tunnel ended');
  }

  get #who(): Identity {
    return this.#identity as Identity;
  }

  #note(details: Record<string, string>): void {
    this.#session.details = { ...this.#session.details, ...details };
  }
}
