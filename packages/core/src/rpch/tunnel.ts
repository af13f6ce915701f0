// Our own interface: a byte stream inside two calls that never wait for each other. See docs/rpc-over-http.md.
import { ProtocolError } from '../errors.ts';
import { giveBack, takeBlock } from '../lending.ts';
import { BindRefusal, ContextRefusal, decodeBind, decodeBindAnswer, encodeBind } from './dcerpc/binding.ts';
import { encodeBindAck, encodeBindNak, FRAGMENT_BYTES, satisfies, type Syntax } from './dcerpc/binding.ts';
import { CALL_HEADER_BYTES, encodeFragments, type CallHeader } from './dcerpc/calls.ts';
import { u32 } from './little-endian.ts';
import {
  pduCallId,
  PduFlag,
  pduFlags,
  MAX_PDU_BYTES,
  pduLength,
  PduSplitter,
  pduType,
  PduType,
  refuseRts,
} from './pdu.ts';

const TUNNEL: Syntax = { uuid: '7761796c-6561-4665-9475-6e6e656c0001', major: 1, minor: 0 };
const BIND_CALL = 1;
const STREAM_CALL = 2;
const PULSE_CALL = 3;
const NO_BYTES = Buffer.alloc(0);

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

/** One end of a bound tunnel. Every buffer that it takes or passes to a callback is only borrowed. */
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
  #block: Buffer = NO_BYTES;
  #filled = 0;

  constructor(side: 'client' | 'server', deliver: (payload: Buffer) => void) {
    this.#sends = side === 'client' ? PduType.request : PduType.response;
    this.#receives = side === 'client' ? PduType.response : PduType.request;
    this.#deliver = deliver;
  }

  data(payload: Buffer, send: (pdus: Buffer) => void): void {
    let block: Buffer | undefined;
    send(this.#pack(STREAM_CALL, payload, 0, (length) => (block = takeBlock(length))));
    if (block) giveBack(block);
  }

  end(): Buffer {
    return this.#pack(STREAM_CALL, NO_BYTES, PduFlag.last);
  }

  /** A sign of life, which also says whether the other end's stream has been seen to finish. */
  pulse(): Buffer {
    return this.#pack(PULSE_CALL, u32(Number(this.ended)), 0);
  }

  /** Delivers all the payloads of one read as one. */
  receive(chunks: readonly Buffer[]): void {
    const carriedOver = this.#splitter.inMidPdu ? MAX_PDU_BYTES : 0;
    const block = (this.#block = takeBlock(chunks.reduce((sum, { length }) => sum + length, carriedOver)));
    this.#filled = 0;
    for (const chunk of chunks) this.#splitter.push(chunk);
    this.#block = NO_BYTES;
    if (this.#filled > 0) this.#deliver(block.subarray(0, this.#filled));
    giveBack(block);
  }

  #pack(callId: number, payload: Buffer, last: number, allocate?: (length: number) => Buffer): Buffer {
    const first = this.#begun.has(callId) ? 0 : PduFlag.first;
    this.#begun.add(callId);
    const operation = this.#sends === PduType.request ? callId - STREAM_CALL : 0;
    const call = { type: this.#sends, callId, contextId: 0, operation };
    return encodeFragments(call, payload, FRAGMENT_BYTES, first | last, allocate);
  }

  #unpack(run: Buffer): void {
    for (let at = 0, end = 0; at < run.length; at = end) {
      end = at + pduLength(run, at);
      const start = at + CALL_HEADER_BYTES;
      const call = pduType(run, at) === this.#receives && end >= start ? pduCallId(run, at) : undefined;
      if (call === PULSE_CALL) {
        this.endConfirmed ||= end > start && run[start] === 1;
      } else if (call === STREAM_CALL && !this.ended) {
        this.ended = (pduFlags(run, at) & PduFlag.last) !== 0;
        this.#filled += run.copy(this.#block, this.#filled, start, end);
      } else {
        throw new ProtocolError('RPC_UNEXPECTED_PDU', 'a PDU does not belong in the tunnel');
      }
    }
  }
}
