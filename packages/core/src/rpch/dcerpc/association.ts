import { ProtocolError } from '../../errors.ts';
import type { LoginStep, NtlmLogin } from '../ntlm/acceptor.ts';
import { isLittleEndian, pduCallId, PduFlag, pduFlags, pduType, PduType } from '../pdu.ts';
import { BindRefusal, bodyOf, ContextRefusal, decodeBind, encodeBindAck, encodeBindNak } from './binding.ts';
import { FRAGMENT_BYTES, satisfies, type Syntax } from './binding.ts';
import { CALL_HEADER_BYTES, encodeFault, encodeFragments, FaultStatus, type CallHeader } from './calls.ts';
import { CallProtection, isServed, PROTECTION_BYTES, trailerOf, withTrailer, type Trailer } from './security.ts';

/** C706 12.6.3.1: everyone must take fragments this long. */
const MIN_FRAGMENT_BYTES = 1432;
const MAX_CONTEXTS = 256;
const MAX_INCOMING_CALLS = 16;
const FAULT_BYTES = 32;
const UUID_BYTES = 16;
const NOTHING = Buffer.alloc(0);

/** A whole request for an interface that the client has bound. Send what its methods give, in the order they give it. */
export interface Call<Interface> {
  target: Interface;
  operation: number;
  input: Buffer;
  /** A part of the response, with more to come. */
  respondInPart(output: Buffer): Buffer;
  respond(output: Buffer): Buffer;
  fault(status: number): Buffer;
}

export interface AssociationOptions {
  group: number;
  /** For all the requests that are arriving at one time. */
  maxCallBytes: number;
  /** Lets a client that asks for it interleave its calls. */
  concurrent?: boolean | undefined;
  /** FreeRDP reads a fault's status only if it is signed, and impacket loses its place in the key stream if it is. */
  signsFaults?: boolean | undefined;
  /** Takes each message of an NTLM login, and throws if it fails. Without it, a bind with a login is refused. */
  logIn?: ((message: Buffer) => LoginStep) | undefined;
}

interface Incoming {
  header: CallHeader;
  parts: Buffer[];
  bytes: number;
  tooLong: boolean;
}

/** The server's side of one DCE/RPC connection: binding, the login, and calls in and out of their fragments. */
export class Association<Interface extends Syntax> {
  readonly #interfaces: readonly Interface[];
  readonly #options: AssociationOptions;
  readonly #contexts = new Map<number, Interface>();
  readonly #incoming = new Map<number, Incoming>();
  #heldBytes = 0;
  #maxFragment: number | undefined;
  #interleaves = false;
  /** From a bind that began a login. No call is served until that has succeeded. */
  #security: Trailer | undefined;
  #protection: CallProtection | undefined;
  #login: NtlmLogin | undefined;
  #loginFailure: unknown;

  constructor(interfaces: readonly Interface[], options: AssociationOptions) {
    this.#interfaces = interfaces;
    this.#options = options;
  }

  get login(): NtlmLogin | undefined {
    return this.#login;
  }

  /** Why the login failed. The protocol has no answer for that, so the client learns of it from its next call's fault. */
  get loginFailure(): unknown {
    return this.#loginFailure;
  }

  /** Takes one whole PDU, and gives bytes to send back, a call to run, or nothing. */
  receive(pdu: Buffer): Buffer | Call<Interface> | undefined {
    const type = pduType(pdu);
    const bound = this.#maxFragment !== undefined;
    const authenticated = pdu.readUInt16LE(10) !== 0;
    if (!isLittleEndian(pdu)) throw new ProtocolError('RPC_UNSUPPORTED', 'big-endian calls are not served');
    if (type === PduType.bind && bound) return encodeBindNak(pdu, BindRefusal.unspecified);
    if (type === PduType.bind) return authenticated ? this.#bindWithLogin(pdu) : this.#bind(pdu);
    if (authenticated && !this.#security)
      throw new ProtocolError('RPC_UNSUPPORTED', 'a login must begin with the bind');
    if (type === PduType.auth3 && authenticated && !this.#login && !this.#loginFailure) return this.#finishLogin(pdu);
    if (type === PduType.alterContext && bound) return this.#bind(pdu);
    if (type === PduType.request) return this.#request(pdu);
    if (type === PduType.orphaned || type === PduType.cancel) {
      if (authenticated) this.#protection?.open(pdu, pdu.length);
      if (type === PduType.orphaned) this.#forget(pduCallId(pdu));
      return undefined;
    }
    throw new ProtocolError('RPC_UNEXPECTED_PDU', `an RPC PDU of type ${type} came out of turn`);
  }

  #bind(pdu: Buffer): Buffer {
    const { maxReceive, group, contexts } = decodeBind(pdu);
    const granted = (this.#options.concurrent ? PduFlag.concurrent : 0) | (this.#security ? PduFlag.signsHeader : 0);
    const flags = pduFlags(pdu) & granted;
    this.#interleaves ||= (flags & PduFlag.concurrent) !== 0;
    this.#maxFragment ??= Math.max(MIN_FRAGMENT_BYTES, Math.min(maxReceive, FRAGMENT_BYTES));
    const refusals = contexts.map(({ id, wanted, offersNdr }) => {
      const target = this.#interfaces.find((each) => satisfies(each, wanted));
      if (!target) return ContextRefusal.unknownInterface;
      if (!offersNdr) return ContextRefusal.unknownTransferSyntax;
      if (this.#contexts.size >= MAX_CONTEXTS) return ContextRefusal.localLimit;
      return void this.#contexts.set(id, target);
    });
    return encodeBindAck(pdu, { maxFragment: this.#maxFragment, group: group || this.#options.group, refusals, flags });
  }

  #bindWithLogin(pdu: Buffer): Buffer {
    const { logIn } = this.#options;
    const trailer = logIn && trailerOf(pdu);
    if (!trailer || !isServed(trailer)) return encodeBindNak(pdu, BindRefusal.authenticationType);
    this.#security = { ...trailer, token: NOTHING };
    return withTrailer(this.#bind(pdu), trailer, logIn(trailer.token).reply);
  }

  #finishLogin(pdu: Buffer): undefined {
    try {
      const login = this.#options.logIn?.(trailerOf(pdu)?.token ?? NOTHING).login;
      if (!login?.session || !this.#security)
        throw new ProtocolError('RPC_UNSUPPORTED', 'the login gave no strong key');
      this.#protection = new CallProtection(login.session, this.#security);
      this.#login = login;
    } catch (error) {
      this.#loginFailure = error;
    }
  }

  #request(received: Buffer): Buffer | Call<Interface> | undefined {
    const flags = pduFlags(received);
    const callId = pduCallId(received);
    const objectBytes = flags & PduFlag.objectUuid ? UUID_BYTES : 0;
    const reader = bodyOf(this.#protection?.open(received, CALL_HEADER_BYTES + objectBytes) ?? received);
    const [, contextId, operation] = [reader.u32le(), reader.u16le(), reader.u16le(), reader.take(objectBytes)];
    const hasRoom = this.#incoming.size < (this.#interleaves ? MAX_INCOMING_CALLS : 1);
    let incoming = this.#incoming.get(callId);
    if (flags & PduFlag.first && !incoming && hasRoom) {
      incoming = {
        header: { type: PduType.request, callId, contextId, operation },
        parts: [],
        bytes: 0,
        tooLong: false,
      };
      this.#incoming.set(callId, incoming);
    } else if (flags & PduFlag.first || !incoming) {
      throw new ProtocolError('RPC_UNEXPECTED_PDU', 'a fragment belongs to no call in progress');
    }
    // A fragment is counted as at least this long, so that a flood of tiny ones is bounded too.
    const bytes = Math.max(reader.remaining, flags & PduFlag.last ? 0 : 256);
    incoming.tooLong ||= this.#heldBytes + bytes > this.#options.maxCallBytes;
    if (!incoming.tooLong) {
      incoming.parts.push(Buffer.from(reader.rest()));
      incoming.bytes += bytes;
      this.#heldBytes += bytes;
    }
    if (!(flags & PduFlag.last)) return undefined;
    this.#forget(callId);
    return this.#complete(incoming, (flags & PduFlag.maybe) !== 0);
  }

  #forget(callId: number): void {
    this.#heldBytes -= this.#incoming.get(callId)?.bytes ?? 0;
    this.#incoming.delete(callId);
  }

  #complete({ header, parts, tooLong }: Incoming, wantsNoAnswer: boolean): Buffer | Call<Interface> {
    const target = this.#contexts.get(header.contextId);
    const protection = this.#protection;
    const fault = (status: number, flags = 0): Buffer => (wantsNoAnswer ? NOTHING : encodeFault(header, status, flags));
    if (this.#security && !protection) return fault(FaultStatus.accessDenied, PduFlag.didNotExecute);
    if (!target) return fault(FaultStatus.unknownInterface, PduFlag.didNotExecute);
    if (tooLong) return fault(FaultStatus.outOfMemory, PduFlag.didNotExecute);

    const response = { ...header, type: PduType.response, operation: 0, hintsFragment: true };
    const maxFragment = (this.#maxFragment ?? FRAGMENT_BYTES) - (protection ? PROTECTION_BYTES : 0);
    const signer = this.#options.signsFaults ? protection : undefined;
    let begins: number = PduFlag.first;
    const encode = (output: Buffer, ends: number): Buffer => {
      if (wantsNoAnswer) return NOTHING;
      const fragments = encodeFragments(response, output, maxFragment, begins | ends);
      begins = 0;
      return protection?.protect(fragments) ?? fragments;
    };
    return {
      target,
      operation: header.operation,
      input: Buffer.concat(parts),
      respondInPart: (output) => encode(output, 0),
      respond: (output) => encode(output, PduFlag.last),
      fault: (status) => (signer ? signer.protect(fault(status), FAULT_BYTES) : fault(status)),
    };
  }
}
