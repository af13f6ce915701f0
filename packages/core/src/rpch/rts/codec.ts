import { ByteReader } from '../../byte-reader.ts';
import { ProtocolError } from '../../errors.ts';
import { u16, u32 } from '../little-endian.ts';
import { encodePdu, HEADER_BYTES, isLittleEndian, pduCallId, PduFlag, pduFlags, pduType, PduType } from '../pdu.ts';
import { COMMAND_NAMES, COMMANDS, malformedRts, type Codec, type CommandName, type Destination } from './commands.ts';
import { FIELD_COMMANDS, RTS_NAMES, RTS_PDUS, type Field, type RtsFields, type RtsName } from './pdus.ts';

/** A well-formed RTS PDU. Which one it is depends on who reads it, and when. */
export interface RtsPdu {
  readonly bytes: Buffer;
  /** Its flags and the names of its commands. */
  readonly shape: string;
  readonly values: readonly unknown[];
  /** Set on a PDU that is to be forwarded (3.2.1.5.2). */
  readonly destination: Destination | undefined;
}

const fieldsOf = (name: RtsName): readonly Field[] => RTS_PDUS[name][1];
const shapeOf = (flags: number, commands: readonly CommandName[]): string => `${flags} ${commands.join()}`;

const SHAPES = new Map(
  RTS_NAMES.map((name) => {
    const commands = fieldsOf(name).map((field) => FIELD_COMMANDS[field]);
    return [name, shapeOf(RTS_PDUS[name][0], commands)];
  }),
);

export function encodeRts<Name extends RtsName>(name: Name, fields: NoInfer<RtsFields<Name>>): Buffer {
  const commands = fieldsOf(name).flatMap((field) => {
    const command = FIELD_COMMANDS[field];
    const codec: Codec<unknown> = COMMANDS[command];
    return [u32(COMMAND_NAMES.indexOf(command)), codec.write((fields as Record<string, unknown>)[field])];
  });
  return encodePdu(PduType.rts, PduFlag.whole, 0, [u16(RTS_PDUS[name][0]), u16(fieldsOf(name).length), ...commands]);
}

/** Takes one whole PDU. */
export function decodeRts(bytes: Buffer): RtsPdu {
  const reader = new ByteReader(bytes, 'RTS_MALFORMED', 'an RTS PDU');
  const header = reader.take(HEADER_BYTES);
  if (pduType(header) !== PduType.rts) throw new ProtocolError('RPCH_UNEXPECTED_PDU', 'an RPC PDU came out of turn');
  const plain = isLittleEndian(header) && header.readUInt16LE(10) === 0 && pduCallId(header) === 0;
  if (!plain || pduFlags(header) !== PduFlag.whole) throw malformedRts('its header breaks 2.2.3.6.1');

  const flags = reader.u16le();
  const commands: CommandName[] = [];
  const values: unknown[] = [];
  for (let left = reader.u16le(); left > 0; left--) {
    const command = COMMAND_NAMES[reader.u32le()];
    if (!command) throw malformedRts('a command is of no known type');
    values.push(COMMANDS[command].read(reader));
    // Padding stands only in OUT_R2/C1, in place of Empty (2.2.4.45).
    commands.push(command === 'Padding' ? 'Empty' : command);
  }
  if (reader.remaining > 0) throw malformedRts('bytes follow its last command');
  const destination = values[commands.indexOf('Destination')] as Destination | undefined;
  return { bytes, shape: shapeOf(flags, commands), values, destination };
}

/** Every PDU that this one could be. */
export function rtsNames(pdu: RtsPdu): RtsName[] {
  return [...SHAPES].filter(([, shape]) => shape === pdu.shape).map(([name]) => name);
}

/** Its fields, if it has the shape of that PDU. */
export function readRts<Name extends RtsName>(pdu: RtsPdu, name: Name): RtsFields<Name> | undefined {
  if (SHAPES.get(name) !== pdu.shape) return undefined;
  const fields: Record<string, unknown> = {};
  fieldsOf(name).forEach((field, index) => {
    if (pdu.values[index] !== undefined) fields[field] = pdu.values[index];
  });
  return fields as RtsFields<Name>;
}

/** What a role does with each PDU. A row that is `false` is not acceptable in the present state. */
export type Transitions<Result = void> = { [Name in RtsName]?: false | ((fields: RtsFields<Name>) => Result) };

/** Runs the first row that fits. Anything else is a protocol error. */
export function dispatch<Result = void>(pdu: RtsPdu, transitions: Transitions<Result>): Result {
  for (const name of Object.keys(transitions) as RtsName[]) {
    const act = transitions[name] as false | ((fields: object) => Result);
    const fields = act && readRts(pdu, name);
    if (act && fields) return act(fields);
  }
  throw unexpectedRts(pdu);
}

export function unexpectedRts(pdu: RtsPdu): ProtocolError {
  const name = rtsNames(pdu).join(' or ') || 'an RTS PDU of no known shape';
  return new ProtocolError('RPCH_UNEXPECTED_PDU', `${name} came out of turn`);
}
