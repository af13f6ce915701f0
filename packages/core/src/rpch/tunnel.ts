// Our own interface: a byte stream inside two calls that never wait for each other. See docs/rpc-over-http.md.
import { ProtocolError } from '../errors.ts';
import { BindRefusal, ContextRefusal, decodeBind, decodeBindAnswer, encodeBind } from './dcerpc/binding.ts';
import { encodeBindAck, encodeBindNak, FRAGMENT_BYTES, satisfies, type Syntax } from './dcerpc/binding.ts';
import { CALL_HEADER_BYTES, encodeFragments, type CallHeader } from './dcerpc/calls.ts';
import { u32 } from './little-endian.ts';
import { pduCallId, PduFlag, pduFlags, pduLength, PduSplitter, pduType, PduType, refuseRts } from './pdu.ts';

const TUNNEL: Syntax = { uuid: '7761796c-6561-4665-9475-6e6e656c0001', major: 1, minor: 0 };
const BIND_CALL = 1;
const STREAM_CALL = 2;
const PULSE_CALL = 3;

export const tunnelBind = (): Buffer => encodeBind(BIND_CALL, TUNNEL);

export function isTunnelBind(pdu: Buffer): boolean {
  if (pduType(pdu) !== PduType.bind) throw new ProtocolError('RPC_UNEXPECTED_PDU', 'the first PDU is not a bind');
  const [context, ...others] = decodeBind(pdu).contexts;
  return context !== undefined && others.length === 0 && satisfies(TUNNEL, context.wanted);
}

export function answerTunnelBind(bind: Buffer, outcome: 'open' | 'unreachable' | 'otherInterface'): Buffer {
  if (outcome === 'unreachable') return encodeBindNak(bind, BindRefusal.temporaryCongestion);
  const refusals = decodeBind(bind).contexts.map(() =>
    outcome === 'open' ? undefined : ContextRefusal.unknownInterface,
  );
  return encodeBindAck(bind, { maxFragment: FRAGMENT_BYTES, group: 1, refusals, flags: PduFlag.concurrent });
}

export function checkTunnelAnswer(pdu: Buffer): void {
  const { accepted, bindRefusal } = decodeBindAnswer(pdu);
  if (accepted) return;
  if (bindRefusal === BindRefusal.temporaryCongestion) {
    throw new ProtocolError('RPCH_TARGET_UNREACHABLE', 'the RPC server cannot reach the target of its tunnel', {
      hint: 'check the service that --tunnel names',
    });
  }
  throw new ProtocolError('RPCH_NOT_A_TUNNEL', 'the RPC server has no tunnel', { hint: 'start it with --tunnel' });
}

/** One end of a bound tunnel. */
export class TunnelCodec {
  /** The other end has finished its stream. */
  ended = false;
  /** The other end has seen ours finish. */
  endConfirmed = false;
  readonly #sends: CallHeader['type'];
  readonly #receives: CallHeader['type'];
  readonly #begun = new Set<number>();
  readonly #splitter = new PduSplitter({ rpc: (run) => this.#unpack(run), rts: refuseRts });
  readonly #deliver: (payload: Buffer) => void;

  constructor(side: 'client' | 'server', deliver: (payload: Buffer) => void) {
    this.#sends = side === 'client' ? PduType.request : PduType.response;
    this.#receives = side === 'client' ? PduType.response : PduType.request;
    this.#deliver = deliver;
  }

  data(payload: Buffer): Buffer {
    return this.#pack(STREAM_CALL, payload, 0);
  }

  end(): Buffer {
    return this.#pack(STREAM_CALL, Buffer.alloc(0), PduFlag.last);
  }

  /** A sign of life, which also says whether the other end's stream has been seen to finish. */
  pulse(): Buffer {
    return this.#pack(PULSE_CALL, u32(Number(this.ended)), 0);
  }

  /** Takes over `chunk`, and moves the payloads in it together. */
  receive(chunk: Buffer): void {
    this.#splitter.push(chunk);
  }

  #pack(callId: number, payload: Buffer, last: number): Buffer {
    const first = this.#begun.has(callId) ? 0 : PduFlag.first;
    this.#begun.add(callId);
    const operation = this.#sends === PduType.request ? callId - STREAM_CALL : 0;
    return encodeFragments(
      { type: this.#sends, callId, contextId: 0, operation },
      payload,
      FRAGMENT_BYTES,
      first | last,
    );
  }

  #unpack(run: Buffer): void {
    let filled = CALL_HEADER_BYTES;
    for (let at = 0, end = 0; at < run.length; at = end) {
      end = at + pduLength(run, at);
      const start = at + CALL_HEADER_BYTES;
      const call = pduType(run, at) === this.#receives && end >= start ? pduCallId(run, at) : undefined;
      if (call === PULSE_CALL) {
        this.endConfirmed ||= end > start && run[start] === 1;
      } else if (call === STREAM_CALL && !this.ended) {
        this.ended = (pduFlags(run, at) & PduFlag.last) !== 0;
        if (filled !== start) run.copyWithin(filled, start, end);
        filled += end - start;
      } else {
        throw new ProtocolError('RPC_UNEXPECTED_PDU', 'a PDU does not belong in the tunnel');
      }
    }
    if (filled > CALL_HEADER_BYTES) this.#deliver(run.subarray(CALL_HEADER_BYTES, filled));
  }
}
