// The ways to create and extend a circuit. Today's are here; `legacy/` adds the ones that tor has dropped.
import { ProtocolError } from '@wayleave/core';
import { answerFast, answerNtor, answerNtorV3, CellCommand, decodeCreate2, decodeCreated2 } from '@wayleave/core/tor';
import { decodeExtend2, encodeCreate2, encodeCreated2, encodeExtend2, HandshakeType } from '@wayleave/core/tor';
import { RelayCommand, startFast, startNtor, startNtorV3 } from '@wayleave/core/tor';
import type { CellBody, Create2, HandshakeAnswer, NextRelay, RelayMessage, TorHop } from '@wayleave/core/tor';
import { grantCongestionControl, requestCongestionControl } from '@wayleave/core/tor/internal';
import type { CongestionParameters } from '@wayleave/core/tor/internal';
import type { KeyRing } from '../keys/key-ring.ts';
import { inProtocolLinks, type LinkOpener } from '../link/open-link.ts';

export type RelayKeys = Pick<KeyRing, 'identity' | 'onion'>;

/** What a handshake has settled. */
export interface Agreement extends Omit<HandshakeAnswer, 'reply'> {
  /** Without it, the fixed windows hold. */
  congestion?: CongestionParameters | undefined;
}

export interface Answer extends Agreement {
  reply: Buffer;
}

interface Created extends Agreement {
  cell: CellBody;
}

/** What a client asked a relay to do with the next one. */
export interface Extension {
  next: NextRelay;
  create: CellBody;
  /** Turns the next relay's answer into ours. */
  extended(created: CellBody): RelayMessage;
}

/** A client's handshake with one hop. It is sent as a cell to a first hop, and as a relay message to any other. */
export interface HopHandshake {
  /** The commands of the answer, in the same two forms. */
  answers: { cell: number; relay: number };
  create: CellBody;
  extend(): RelayMessage;
  finish(answer: Buffer): Agreement;
}

export interface Dialect {
  links: LinkOpener;
  /** What a relay advertises, apart from its directory service. */
  protocols: string;
  acceptsUnprovenSendmes: boolean;
  /** With `congestion`, congestion control is granted here and asked for in `greet`, where the handshake allows. */
  answer(create: CellBody, keys: RelayKeys, congestion?: CongestionParameters): Created;
  /** For EXTEND and EXTEND2. */
  extension(message: RelayMessage): Extension;
  greet(hop: TorHop, congestion?: CongestionParameters): HopHandshake;
}

export function unsupported(what: string): ProtocolError {
  return new ProtocolError('TOR_UNSUPPORTED', `${what} is not supported`);
}

export function requireCommand({ command, payload }: CellBody, expected: number): Buffer {
  if (command === expected) return payload;
  throw new ProtocolError('TOR_UNEXPECTED_CELL', `a circuit handshake was answered with cell ${command}`);
}

export function answerCreate2(
  { type, request }: Create2,
  { identity, onion }: RelayKeys,
  congestion?: CongestionParameters,
): Answer {
  const ntorKeys = onion.map(({ ntor }) => ntor);
  if (type === HandshakeType.ntor) return answerNtor(request, identity.public.fingerprint, ntorKeys);
  if (type !== HandshakeType.ntorV3) throw unsupported(`handshake type ${type}`);
  const negotiation = grantCongestionControl(congestion);
  const answer = answerNtorV3(request, identity.ed.publicKey, ntorKeys, undefined, negotiation);
  return { ...answer, congestion: negotiation.agreed };
}

export function created2({ reply, ...agreement }: Answer): Created {
  return { cell: { command: CellCommand.created2, payload: encodeCreated2(reply) }, ...agreement };
}

function greetFast(): HopHandshake {
  const handshake = startFast();
  return {
    answers: { cell: CellCommand.createdFast, relay: RelayCommand.extended2 },
    create: { command: CellCommand.createFast, payload: handshake.request },
    extend() {
      throw unsupported('a later hop without an onion key');
    },
    finish: (answer) => ({ keyMaterial: handshake.finish(answer) }),
  };
}

export const modern: Dialect = {
  links: inProtocolLinks,
  protocols: 'Desc=2 FlowCtrl=1-2 HSDir=2 HSIntro=4-5 HSRend=2 Link=3-5 LinkAuth=3 Relay=2-4',
  acceptsUnprovenSendmes: false,

  answer({ command, payload }, keys, congestion) {
    if (command === CellCommand.create2) return created2(answerCreate2(decodeCreate2(payload), keys, congestion));
    if (command !== CellCommand.createFast) throw unsupported('the CREATE cell');
    const { reply, ...agreement } = answerFast(payload);
    return { cell: { command: CellCommand.createdFast, payload: reply }, ...agreement };
  },

  extension({ command, data }) {
    if (command !== RelayCommand.extend2) throw unsupported('the EXTEND cell');
    const { next, create } = decodeExtend2(data);
    return {
      next,
      // Unread, so that handshakes which we do not know pass too.
      create: { command: CellCommand.create2, payload: encodeCreate2(create) },
      extended(created) {
        const reply = decodeCreated2(requireCommand(created, CellCommand.created2));
        return { command: RelayCommand.extended2, streamId: 0, data: encodeCreated2(reply) };
      },
    };
  },

  greet(hop, congestion) {
    const { address, fingerprint, edKey, ntorKey } = hop;
    if (!ntorKey) return greetFast();
    const negotiation = requestCongestionControl(congestion);
    const handshake = edKey ? startNtorV3(edKey, ntorKey, undefined, negotiation) : startNtor(fingerprint, ntorKey);
    const create = { type: edKey ? HandshakeType.ntorV3 : HandshakeType.ntor, request: handshake.request };
    const next = { addresses: [address], fingerprint, edKey };
    return {
      answers: { cell: CellCommand.created2, relay: RelayCommand.extended2 },
      create: { command: CellCommand.create2, payload: encodeCreate2(create) },
      extend: () => ({ command: RelayCommand.extend2, streamId: 0, data: encodeExtend2(next, create) }),
      finish: (answer) => ({ keyMaterial: handshake.finish(decodeCreated2(answer)), congestion: negotiation.agreed }),
    };
  },
};
