// Just enough of the WebAssembly binary format to write hot loops as TypeScript, so that no binary is committed.
// Section and opcode numbers are from the WebAssembly Core Specification 2.0, chapter 5.

/** Instruction bytes, nested as the expression was. */
export type Code = readonly (number | Code)[];

const VALUE_TYPES = { i32: 0x7f, i64: 0x7e, v128: 0x7b } as const;
const Section = { type: 1, function: 3, memory: 5, export: 7, code: 10 } as const;
const END = 0x0b;
const NO_RESULT = 0x40;

/** As an operand, it is its own value. */
export type Local = Code & { set(value: Code): Code };

export type Declare = (type: keyof typeof VALUE_TYPES) => Local;

export interface WasmFunction {
  /** How many of the first locals declared are its parameters. All are i32, as is the result. */
  parameters: number;
  returns?: boolean;
  body(declare: Declare): Code;
}

function unsigned(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: bigint): number[] {
  const low = Number(value & 0x7fn);
  return value >= -64n && value < 64n ? [low] : [low | 0x80, ...signed(value >> 7n)];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const unary = (opcode: number | Code) => (operand: Code) => [operand, opcode];
const load =
  (opcode: number | Code) =>
  (address: Code, offset = 0) => [address, opcode, 0, unsigned(offset)];

function store(opcode: number | Code) {
  return (address: Code, offset: number, value: Code): Code => [address, value, opcode, 0, unsigned(offset)];
}

/** More than two operands fold from the left. */
function binary(opcode: number | Code) {
  return (...[first = [], ...rest]: Code[]): Code => [first, rest.map((operand) => [operand, opcode])];
}

export const i32 = {
  const: (value: number): Code => [0x41, signed(BigInt(value | 0))],
  load: load(0x28),
  load8: load(0x2d),
  store: store(0x36),
  store8: store(0x3a),
  lessThan: binary(0x49),
  add: binary(0x6a),
  sub: binary(0x6b),
  and: binary(0x71),
  or: binary(0x72),
  xor: binary(0x73),
  rotateLeft: (value: Code, bits: number): Code => [value, i32.const(bits), 0x77],
};

export const i64 = {
  const: (value: number | bigint): Code => [0x42, signed(BigInt.asIntN(64, BigInt(value)))],
  load: load(0x29),
  load32: load(0x35),
  store: store(0x37),
  store32: store(0x3e),
  isZero: unary(0x50),
  add: binary(0x7c),
  mul: binary(0x7e),
  and: binary(0x83),
  or: binary(0x84),
  xor: binary(0x85),
  shiftLeft: (value: Code, bits: number): Code => [value, i64.const(bits), 0x86],
  shiftRight: (value: Code, bits: number): Code => [value, i64.const(bits), 0x88],
  rotateLeft: (value: Code, bits: number): Code => [value, i64.const(bits), 0x89],
};

/** Four lanes of 32 bits. */
export const v128 = {
  const: (...lanes: number[]): Code => [simd(12), lanes.map((n) => [0, 8, 16, 24].map((bit) => (n >>> bit) & 0xff))],
  load: load(simd(0)),
  loadSplat: load(simd(9)),
  store: store(simd(11)),
  xor: binary(simd(81)),
  add: binary(simd(174)),
  shiftLeft: (value: Code, bits: number): Code => [value, i32.const(bits), simd(171)],
  shiftRight: (value: Code, bits: number): Code => [value, i32.const(bits), simd(173)],
  /** Lanes 0 to 3 are those of `a`, and 4 to 7 those of `b`. */
  shuffle: (a: Code, b: Code, lanes: readonly number[]): Code => {
    return [a, b, simd(13), lanes.map((lane) => [0, 1, 2, 3].map((byte) => lane * 4 + byte))];
  },
};

export const memory = {
  copy: (to: Code, from: Code, length: Code): Code => [to, from, length, 0xfc, 10, 0, 0],
};

export function when(condition: Code, ...body: Code[]): Code {
  return [condition, 0x04, NO_RESULT, body, END];
}

/** Runs the body while `counter` is below `end`, adding `step` to it after each pass. */
export function countUp(counter: Local, end: Code, step: number, ...body: Code[]): Code {
  const more = i32.lessThan(counter, end);
  return when(more, [0x03, NO_RESULT, body, counter.set(i32.add(counter, i32.const(step))), more, 0x0d, 0, END]);
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const item of code) {
    if (typeof item === 'number') bytes.push(item);
    else flatten(item, bytes);
  }
  return bytes;
}

const vector = (items: readonly (number | Code)[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => vector(flatten(code));
const section = (id: number, items: readonly Code[]): Code => [id, sized(vector(items))];

function encodeBody(definition: WasmFunction): Code {
  const types: number[] = [];
  const code = definition.body((type) => {
    const index = unsigned(types.push(VALUE_TYPES[type]) - 1);
    return Object.assign([0x20, index], { set: (value: Code) => [value, 0x21, index] });
  });
  return sized([vector(types.slice(definition.parameters).map((type) => [1, type])), code, END]);
}

function signature({ parameters, returns }: WasmFunction): Code {
  return [0x60, vector(Array<number>(parameters).fill(VALUE_TYPES.i32)), vector(returns ? [VALUE_TYPES.i32] : [])];
}

export type Assembled<Name extends string> = Record<Name, (...parameters: number[]) => number> & { heap: Buffer };

// The compiler knows WebAssembly only through the DOM's types.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: { memory: { buffer: ArrayBuffer } } };
};

/** Compiles functions that share one memory of a fixed size, which they see from address 0 and we see as `heap`. */
export function assemble<Name extends string>(functions: Record<Name, WasmFunction>, bytes: number): Assembled<Name> {
  const entries = Object.entries<WasmFunction>(functions);
  const pages = unsigned(Math.ceil(bytes / 65_536));
  const named = (name: string): Code => vector([...Buffer.from(name)]);
  const module = flatten([
    [...Buffer.from('\0asm'), 1, 0, 0, 0],
    section(
      Section.type,
      entries.map(([, definition]) => signature(definition)),
    ),
    section(
      Section.function,
      entries.map((_, index) => unsigned(index)),
    ),
    section(Section.memory, [[1, pages, pages]]),
    section(Section.export, [[named('memory'), 2, 0], ...entries.map(([name], index) => [named(name), 0, index])]),
    section(
      Section.code,
      entries.map(([, definition]) => encodeBody(definition)),
    ),
  ]);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(module)));
  return { ...exports, heap: Buffer.from(exports.memory.buffer) } as unknown as Assembled<Name>;
}
