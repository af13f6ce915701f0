// The message protocol: section 2.2.3. `proof` is our addition, which other peers can ignore.
import { isTransport, TRANSPORTS, type Candidate, type Transport } from './candidate.ts';
import { JsonFields } from './json-fields.ts';
import { refusalFor } from './refusal.ts';

const VERSIONS = [2, 3];

export interface Offer {
  id: string;
  role: 'client';
  version: number;
  /** Separated by commas. Without it, any transport will do. */
  transports?: string | undefined;
  proof?: string | undefined;
}

export interface Answer {
  id: string;
  role: 'server';
  version: number;
  candidates: Candidate[];
  proof?: string | undefined;
}

export interface Complete {
  candidate: { id: string };
}

export function readOffer(fields: JsonFields): Offer {
  return { ...readCommon(fields, 'client'), transports: fields.optionalText('transports') };
}

export function readAnswer(fields: JsonFields): Answer {
  return { ...readCommon(fields, 'server'), candidates: fields.candidates() };
}

export function readComplete(fields: JsonFields): Complete {
  return { candidate: { id: fields.object('candidate').id('id') } };
}

function readCommon<Role extends string>(
  fields: JsonFields,
  role: Role,
): { id: string; role: Role; version: number; proof: string | undefined } {
  return {
    id: fields.id('id'),
    role: fields.oneOf('role', [role]),
    version: fields.oneOf('version', VERSIONS),
    proof: fields.optionalText('proof'),
  };
}

export const decodeOffer = (message: Buffer): Offer => readOffer(JsonFields.decode(message));

export const decodeComplete = (message: Buffer): Complete => readComplete(JsonFields.decode(message));

/** Throws the refusal that a relay sends in its place, as `{"error": CODE}`. */
export function decodeAnswer(message: Buffer): Answer {
  const fields = JsonFields.decode(message);
  if (fields.has('error')) throw refusalFor(fields.text('error'));
  return readAnswer(fields);
}

export function transportsOf({ transports }: Offer): readonly Transport[] {
  const named = transports?.toLowerCase().split(',');
  return named?.map((each) => each.trim()).filter(isTransport) ?? TRANSPORTS;
}
