// Requests, responses and faults (C706 12.6.4).
import { u16, u32 } from '../little-endian.ts';
import { encodePdu, PduFlag, pduFlags, pduLength, pduType, PduType, writeHeader } from '../pdu.ts';

export const CALL_HEADER_BYTES = 24;

/** An operation that throws an error with this code has met stub data that it cannot read. */
export const BAD_STUB_DATA = 'RPC_BAD_STUB_DATA';

export const FaultStatus = {
  accessDenied: 5,
  badStubData: 0x6f7,
  unspecified: 0x1c00_0012,
  contextMismatch: 0x1c00_001a,
  outOfMemory: 0x1c00_001b,
  unknownOperation: 0x1c01_0002,
  unknownInterface: 0x1c01_0003,
} as const;

/** Thrown by an operation, it reaches the client as a fault with this status. */
export class RpcFault extends Error {
  override name = 'RpcFault';
  readonly code = 'RPC_FAULT';
  readonly status: number;

  constructor(status: number) {
    super(`the call failed with status 0x${status.toString(16)}`);
    this.status = status;
  }
}

export interface CallHeader {
  type: typeof PduType.request | typeof PduType.response;
  callId: number;
  contextId: number;
  /** Zero in a response. */
  operation: number;
  /** In a response that comes in parts, each allocation hint is its own fragment's length, as MS-TSGU 3.2.6.2.2 has it. */
  hintsFragment?: boolean;
}

/**
 * Cuts stub data into fragments, all in one buffer from `allocate`. `edges` says whether this begins the call, ends it,
 * or both.
 */
export function encodeFragments(
  call: CallHeader,
  stub: Buffer,
  maxFragment: number,
  edges: number,
  allocate = (length: number): Buffer => Buffer.allocUnsafe(length),
): Buffer {
  // NDR aligns to eight, and so must every fragment but the last.
  const step = (maxFragment - CALL_HEADER_BYTES) & ~7;
  const count = Math.max(1, Math.ceil(stub.length / step));
  const total = count * CALL_HEADER_BYTES + stub.length;
  const run = allocate(total).subarray(0, total);
  for (let index = 0, at = 0; index < count; index++) {
    const start = index * step;
    const length = Math.min(step, stub.length - start);
    const flags = (index === 0 ? edges & PduFlag.first : 0) | (index === count - 1 ? edges & PduFlag.last : 0);
    writeHeader(run, at, call.type, flags, CALL_HEADER_BYTES + length, call.callId);
    run.writeUInt32LE(edges === PduFlag.whole ? stub.length - start : call.hintsFragment ? length : 0, at + 16);
    run.writeUInt16LE(call.contextId, at + 20);
    run.writeUInt16LE(call.operation, at + 22);
    at += CALL_HEADER_BYTES + stub.copy(run, at + CALL_HEADER_BYTES, start, start + length);
  }
  return run;
}

export function encodeFault({ callId, contextId }: CallHeader, status: number, flags = 0): Buffer {
  return encodePdu(PduType.fault, PduFlag.whole | flags, callId, [u32(0), u16(contextId), u16(0), u32(status, 0)]);
}

const ASKING = new Set<number>([PduType.request, PduType.bind, PduType.alterContext]);
const ANSWERING = new Set<number>([
  PduType.response,
  PduType.fault,
  PduType.bindAck,
  PduType.bindNak,
  PduType.alterContextResponse,
]);

/** How many more calls await an answer after these whole PDUs, from either side, than before. */
export function callsOpenedBy(run: Buffer): number {
  let change = 0;
  for (let at = 0; at < run.length; at += pduLength(run, at)) {
    if ((pduFlags(run, at) & (PduFlag.last | PduFlag.maybe)) !== PduFlag.last) continue;
    if (ASKING.has(pduType(run, at))) change++;
    else if (ANSWERING.has(pduType(run, at))) change--;
  }
  return change;
}
