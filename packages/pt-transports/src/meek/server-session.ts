import { WayleaveError, type Clock, type Timer } from '@wayleave/core';
import { formatHead } from '@wayleave/core/http';
import { formatMeekTurn, MEEK_MAX_BODY_BYTES, MEEK_TURN_HEADER, type MeekTurn } from '@wayleave/core/pt';
import type { Connection, Origin } from '@wayleave/net';
import { NO_LOAD, PolledStream } from './polled-stream.ts';

/** How long a reply waits for something to carry. */
const TURNAROUND_MS = 10;
/** As meek-server's. Clients poll at least every 5 s, but meek_lite waits 30 s after an error. */
export const PLAIN_SILENCE_MS = 120_000;
const COUNTED_SILENCE_MS = 30_000;

const cut = (why: string): WayleaveError => new WayleaveError('CONNECTION_CUT', why, { fault: 'network' });

/** The server's end of one stream, whichever HTTP connections its requests come on. */
export class ServerSession {
  readonly stream: PolledStream;
  readonly #clock: Clock;
  #silence: Timer | undefined;
  #exchanges = 0;
  #busy = false;

  constructor(origin: Origin, clock: Clock) {
    this.stream = new PolledStream(origin, clock).on('close', () => this.#silence?.cancel());
    this.#clock = clock;
  }

  /** Takes a request's body and writes the reply. False, with nothing written, once the stream is over. */
  async answer(connection: Connection, body: Buffer, turn: MeekTurn | undefined): Promise<boolean> {
    const { stream } = this;
    if (turn?.reset) stream.destroy(cut('the meek client broke the stream'));
    if (this.#busy || (turn && turn.number !== this.#exchanges++))
      stream.destroy(cut('a meek request was lost or repeated'));
    if (stream.destroyed) return false;
    this.#expectRequestWithin(turn ? COUNTED_SILENCE_MS : PLAIN_SILENCE_MS);

    this.#busy = true;
    try {
      await stream.untilThereIsRoom();
      stream.receive({ body, end: turn?.end ?? false });
      if (!stream.hasLoad && body.length < MEEK_MAX_BODY_BYTES) await stream.change(TURNAROUND_MS);
    } finally {
      this.#busy = false;
    }
    if (stream.destroyed && (stream.errored || !stream.writableFinished)) return false;

    const load = turn?.full ? NO_LOAD : stream.nextLoad();
    if (!turn && load.end && load.body.length === 0) {
      // Plain meek has no half-close. The client has all that the service sent, so both directions end.
      stream.receive({ ...NO_LOAD, end: true });
      stream.endDelivered();
      return false;
    }
    const head = formatHead('HTTP/1.1 200 OK', {
      'Content-Type': 'application/octet-stream',
      'Content-Length': load.body.length,
      'Cache-Control': 'no-store',
      [MEEK_TURN_HEADER]: turn && formatMeekTurn({ number: turn.number, end: load.end, full: stream.isFull }),
    });
    const failure = await new Promise((resolve) => connection.write(Buffer.concat([head, load.body]), resolve));
    if (failure) stream.destroy(cut('a meek reply was lost'));
    else if (turn && load.end) stream.endDelivered();
    return true;
  }

  #expectRequestWithin(timeoutMs: number): void {
    this.#silence?.cancel();
    this.#silence = this.#clock.after(timeoutMs, () => {
      const message = `the meek client was silent for ${timeoutMs / 1000} s`;
      this.stream.destroy(new WayleaveError('PEER_SILENT', message, { fault: 'network' }));
    });
  }
}
