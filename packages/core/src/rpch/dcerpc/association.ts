import { ProtocolError } from '../../errors.ts';
import { isLittleEndian, pduCallId, PduFlag, pduFlags, pduType, PduType } from '../pdu.ts';
import { BindRefusal, bodyOf, ContextRefusal, decodeBind, encodeBindAck, encodeBindNak } from './binding.ts';
import { FRAGMENT_BYTES, satisfies, type Syntax } from './binding.ts';
import { encodeFault, encodeFragments, FaultStatus, type CallHeader } from './calls.ts';

/** C706 12.6.3.1: everyone must take fragments this long. */
const MIN_FRAGMENT_BYTES = 1432;
const MAX_CONTEXTS = 256;

/** A whole request for an interface that the client has bound. Send what one of the two methods gives. */
export interface Call<Interface> {
  target: Interface;
  operation: number;
  input: Buffer;
  respond(output: Buffer): Buffer;
  fault(status: number): Buffer;
}

interface Incoming {
  header: CallHeader;
  parts: Buffer[];
  bytes: number;
}

/** The server's side of one unauthenticated DCE/RPC connection: binding, and calls in and out of their fragments. */
export class Association<Interface extends Syntax> {
  readonly #interfaces: readonly Interface[];
  readonly #group: number;
  readonly #maxCallBytes: number;
  readonly #contexts = new Map<number, Interface>();
  #maxFragment: number | undefined;
  #incoming: Incoming | undefined;

  constructor(interfaces: readonly Interface[], { group, maxCallBytes }: { group: number; maxCallBytes: number }) {
    this.#interfaces = interfaces;
    this.#group = group;
    this.#maxCallBytes = maxCallBytes;
  }

  /** Takes one whole PDU, and gives bytes to send back, a call to run, or nothing. */
  receive(pdu: Buffer): Buffer | Call<Interface> | undefined {
    const type = pduType(pdu);
    const bound = this.#maxFragment !== undefined;
    const authenticated = pdu.readUInt16LE(10) !== 0;
    if (!isLittleEndian(pdu)) throw new ProtocolError('RPC_UNSUPPORTED', 'big-endian calls are not served');
    if (type === PduType.bind && authenticated) return encodeBindNak(pdu, BindRefusal.authenticationType);
    if (authenticated) throw new ProtocolError('RPC_UNSUPPORTED', 'authenticated calls are not served');
    if (type === PduType.bind) return bound ? encodeBindNak(pdu, BindRefusal.unspecified) : this.#bind(pdu);
    if (type === PduType.alterContext && bound) return this.#bind(pdu);
    if (type === PduType.request) return this.#request(pdu);
    if (type === PduType.orphaned) return (this.#incoming = undefined);
    if (type === PduType.cancel) return undefined;
    throw new ProtocolError('RPC_UNEXPECTED_PDU', `an RPC PDU of type ${type} came out of turn`);
  }

  #bind(pdu: Buffer): Buffer {
    const { maxReceive, group, contexts } = decodeBind(pdu);
    this.#maxFragment ??= Math.max(MIN_FRAGMENT_BYTES, Math.min(maxReceive, FRAGMENT_BYTES));
    const refusals = contexts.map(({ id, wanted, offersNdr }) => {
      const target = this.#interfaces.find((each) => satisfies(each, wanted));
      if (!target) return ContextRefusal.unknownInterface;
      if (!offersNdr) return ContextRefusal.unknownTransferSyntax;
      if (this.#contexts.size >= MAX_CONTEXTS) return ContextRefusal.localLimit;
      return void this.#contexts.set(id, target);
    });
    return encodeBindAck(pdu, { maxFragment: this.#maxFragment, group: group || this.#group, refusals });
  }

  #request(pdu: Buffer): Buffer | Call<Interface> | undefined {
    const flags = pduFlags(pdu);
    const callId = pduCallId(pdu);
    const reader = bodyOf(pdu);
    const [, contextId, operation] = [reader.u32le(), reader.u16le(), reader.u16le()];
    if (flags & PduFlag.objectUuid) reader.take(16);
    if (flags & PduFlag.first && !this.#incoming) {
      this.#incoming = { header: { type: PduType.request, callId, contextId, operation }, parts: [], bytes: 0 };
    } else if (flags & PduFlag.first || this.#incoming?.header.callId !== callId) {
      throw new ProtocolError('RPC_UNEXPECTED_PDU', 'a fragment belongs to no call in progress');
    }
    const incoming = this.#incoming;
    // A fragment is counted as at least this long, so that a flood of tiny ones is bounded too.
    incoming.bytes += Math.max(reader.remaining, flags & PduFlag.last ? 0 : 256);
    if (incoming.bytes <= this.#maxCallBytes) incoming.parts.push(Buffer.from(reader.rest()));
    if (!(flags & PduFlag.last)) return undefined;
    this.#incoming = undefined;
    return this.#complete(incoming, (flags & PduFlag.maybe) !== 0);
  }

  #complete({ header, parts, bytes }: Incoming, wantsNoAnswer: boolean): Buffer | Call<Interface> {
    const target = this.#contexts.get(header.contextId);
    const answer = (pdus: Buffer): Buffer => (wantsNoAnswer ? Buffer.alloc(0) : pdus);
    if (!target || bytes > this.#maxCallBytes) {
      const status = target ? FaultStatus.outOfMemory : FaultStatus.unknownInterface;
      return answer(encodeFault(header, status, PduFlag.didNotExecute));
    }
    const response = { ...header, type: PduType.response, operation: 0 };
    return {
      target,
      operation: header.operation,
      input: Buffer.concat(parts),
      respond: (output) =>
        answer(encodeFragments(response, output, this.#maxFragment ?? FRAGMENT_BYTES, PduFlag.whole)),
      fault: (status) => answer(encodeFault(header, status)),
    };
  }
}
