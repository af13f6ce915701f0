import { ProtocolError } from '../errors.ts';
import type { Candidate } from './candidate.ts';
import { parseJetId } from './path.ts';

const MAX_TEXT_LENGTH = 512;
const MAX_CANDIDATES = 32;

/** A JSON object from the network. Each getter throws unless its field has the right shape. */
export class JsonFields {
  readonly #fields: Readonly<Record<string, unknown>>;

  constructor(value: unknown) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) throw badMessage('an object is missing');
    this.#fields = value as Record<string, unknown>;
  }

  static decode(message: Buffer): JsonFields {
    let value: unknown;
    try {
      value = JSON.parse(message.toString());
    } catch {
      throw badMessage('it is not JSON');
    }
    return new JsonFields(value);
  }

  has(name: string): boolean {
    return (this.#fields[name] ?? undefined) !== undefined;
  }

  text(name: string): string {
    const value = this.#fields[name];
    if (typeof value !== 'string' || value.length > MAX_TEXT_LENGTH) throw badField(name);
    return value;
  }

  optionalText(name: string): string | undefined {
    return this.has(name) ? this.text(name) : undefined;
  }

  oneOf<const T>(name: string, choices: readonly T[]): T {
    const choice = choices.find((each) => each === this.#fields[name]);
    if (choice === undefined) throw badField(name);
    return choice;
  }

  id(name: string): string {
    const id = parseJetId(this.text(name));
    if (id === undefined) throw badField(name);
    return id;
  }

  object(name: string): JsonFields {
    return new JsonFields(this.#fields[name]);
  }

  candidates(): Candidate[] {
    const list = this.#fields.candidates;
    if (!Array.isArray(list) || list.length > MAX_CANDIDATES) throw badField('candidates');
    return list.map((each) => new JsonFields(each)).map((each) => ({ id: each.id('id'), url: each.text('url') }));
  }
}

export function badField(name: string): ProtocolError {
  return badMessage(`"${name}" is missing or wrong`);
}

function badMessage(reason: string): ProtocolError {
  return new ProtocolError('JET_BAD_MESSAGE', `not a valid JET message: ${reason}`);
}
