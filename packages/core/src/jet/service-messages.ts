// Between a relay and a named service. The spec leaves signalling open, so these envelopes are ours.
import { parseHostPort, type HostPort } from '../address.ts';
import { parseIp } from '../ip.ts';
import type { Candidate } from './candidate.ts';
import { badField, JsonFields } from './json-fields.ts';
import { readAnswer, readComplete, readOffer, type Answer, type Complete, type Offer } from './session-messages.ts';

/** Where a client came from and what it reached, each as `IP:PORT`. */
export interface ClientAddresses<T = string> {
  remote?: T | undefined;
  local?: T | undefined;
}

/** What a relay sends. Addresses go out as text, and are decoded to a `HostPort`. */
export type RelayMessage<T = string> =
  | { type: 'challenge'; challenge: string }
  | { type: 'claimed' }
  | { type: 'offer'; offer: Offer; client: ClientAddresses<T>; candidates: Candidate[] }
  | { type: 'complete'; id: string; complete: Complete }
  | { type: 'cancel'; id: string }
  | { type: 'error'; error: string };

/** A service with sessions takes clients from `/jet/meet`, and says whether it has direct candidates to move them to. */
type Meets = 'relay' | 'direct';

/** What a service sends. `url` is how it reached the relay; with `standBy` it leaves a live session of its own alone. */
export type ServiceMessage =
  | { type: 'claim'; key: string; signature: string; url: string; standBy: boolean; meets?: Meets | undefined }
  | { type: 'answer'; answer: Answer }
  | { type: 'refusal'; id: string; error: string };

/** `undefined` for a type that a later version has added. */
export function decodeRelayMessage(message: Buffer): RelayMessage<HostPort> | undefined {
  const fields = JsonFields.decode(message);
  const type = fields.text('type');
  switch (type) {
    case 'challenge':
      return { type, challenge: fields.text('challenge') };
    case 'claimed':
      return { type };
    case 'offer': {
      const client = fields.object('client');
      return {
        type,
        offer: readOffer(fields.object('offer')),
        client: { remote: readIpAndPort(client, 'remote'), local: readIpAndPort(client, 'local') },
        candidates: fields.candidates(),
      };
    }
    case 'complete':
      return { type, id: fields.id('id'), complete: readComplete(fields.object('complete')) };
    case 'cancel':
      return { type, id: fields.id('id') };
    case 'error':
      return { type, error: fields.text('error') };
    default:
      return undefined;
  }
}

/** `undefined` for a type that a later version has added. */
export function decodeServiceMessage(message: Buffer): ServiceMessage | undefined {
  const fields = JsonFields.decode(message);
  const type = fields.text('type');
  switch (type) {
    case 'claim':
      return {
        type,
        key: fields.text('key'),
        signature: fields.text('signature'),
        url: fields.text('url'),
        standBy: fields.has('standBy') && fields.oneOf('standBy', [true, false]),
        meets: fields.has('meets') ? fields.oneOf('meets', ['relay', 'direct']) : undefined,
      };
    case 'answer':
      return { type, answer: readAnswer(fields.object('answer')) };
    case 'refusal':
      return { type, id: fields.id('id'), error: fields.text('error') };
    default:
      return undefined;
  }
}

export function readIpAndPort(fields: JsonFields, name: string): HostPort | undefined {
  if (!fields.has(name)) return undefined;
  try {
    const address = parseHostPort(fields.text(name));
    return parseIp(address.host) && address;
  } catch {
    throw badField(name);
  }
}
