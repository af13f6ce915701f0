import type { Parser } from '../../parser.ts';
import { CellCommand, PAYLOAD_LENGTH } from '../constants.ts';
import { join, u16 } from '../wire.ts';

/** A cell without its circuit. */
export interface CellBody {
  command: number;
  payload: Buffer;
}

export interface Cell extends CellBody {
  circuitId: number;
}

/** VERSIONS cells, and whatever comes before them, are framed as in this link version. */
export const UNNEGOTIATED = 3;

const circuitIdLength = (version: number): number => (version < 4 ? 2 : 4);

export const fixedCellLength = (version: number): number => circuitIdLength(version) + 1 + PAYLOAD_LENGTH;

function isVariable(command: number, version: number): boolean {
  return (command === CellCommand.versions && version >= 2) || (command >= 128 && version >= 3);
}

export function encodeCell(version: number, { command, payload }: CellBody, circuitId = 0): Buffer {
  const idLength = circuitIdLength(version);
  const head = Buffer.alloc(idLength + 1, command);
  head.writeUIntBE(circuitId, 0, idLength);
  if (isVariable(command, version)) return join(head, u16(payload.length), payload);
  return join(head, payload, Buffer.alloc(PAYLOAD_LENGTH - payload.length));
}

export function cellParser(version: number): Parser<Cell> {
  const idLength = circuitIdLength(version);
  return (bytes) => {
    if (bytes.length < idLength + 3) return undefined;
    const command = bytes.readUInt8(idLength);
    const variable = isVariable(command, version);
    const start = idLength + (variable ? 3 : 1);
    const length = start + (variable ? bytes.readUInt16BE(idLength + 1) : PAYLOAD_LENGTH);
    if (bytes.length < length) return undefined;
    return {
      value: { circuitId: bytes.readUIntBE(0, idLength), command, payload: bytes.subarray(start, length) },
      length,
    };
  };
}

// Buffer's own readers and writers check their arguments, which shows when it is done for every cell.
const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const readId = (view: DataView, at: number, length: number): number =>
  length === 2 ? view.getUint16(at) : view.getUint32(at);

/** What it is given are views of the read, good only until it returns. */
export interface CellSink {
  /** The payloads, back to back, of consecutive relay cells of one circuit. One cipher call covers them all. */
  relay(circuitId: number, payloads: Buffer, early: boolean): void;
  /** Any other cell. Returning false leaves the rest of the read for later. */
  cell(cell: Cell): boolean;
}

/** Hands on the whole cells of one read, which it rearranges in place, and says how many bytes they took. */
export function readCells(version: number, bytes: Buffer, sink: CellSink): number {
  const idLength = circuitIdLength(version);
  const cellLength = fixedCellLength(version);
  const parse = cellParser(version);
  const view = viewOf(bytes);
  let offset = 0;
  while (offset + idLength < bytes.length) {
    const command = bytes[offset + idLength];
    if (command !== CellCommand.relay && command !== CellCommand.relayEarly) {
      const parsed = parse(bytes.subarray(offset));
      if (!parsed) break;
      offset += parsed.length;
      if (sink.cell(parsed.value)) continue;
      break;
    }
    const circuitId = readId(view, offset, idLength);
    const start = offset;
    let end = start;
    while (
      offset + cellLength <= bytes.length &&
      bytes[offset + idLength] === command &&
      readId(view, offset, idLength) === circuitId
    ) {
      bytes.copyWithin(end, offset + idLength + 1, offset + cellLength);
      end += PAYLOAD_LENGTH;
      offset += cellLength;
    }
    if (end === start) break;
    sink.relay(circuitId, bytes.subarray(start, end), command === CellCommand.relayEarly);
  }
  return offset;
}

/** Writes whole payloads, given back to back, as fixed cells into `out`. Returns the offset after them. */
export function writeCells(
  version: number,
  { circuitId, command, payload }: Cell,
  out: Buffer,
  offset: number,
): number {
  const idLength = circuitIdLength(version);
  const end = offset + (payload.length / PAYLOAD_LENGTH) * fixedCellLength(version);
  // One copy to the far end and a move for each cell allocate nothing, as a copy for each cell would.
  let from = end - payload.length;
  const view = viewOf(out);
  out.set(payload, from);
  for (let to = offset; to < end; to += PAYLOAD_LENGTH, from += PAYLOAD_LENGTH) {
    if (idLength === 2) view.setUint16(to, circuitId);
    else view.setUint32(to, circuitId);
    to += idLength;
    out[to++] = command;
    out.copyWithin(to, from, from + PAYLOAD_LENGTH);
  }
  return end;
}
