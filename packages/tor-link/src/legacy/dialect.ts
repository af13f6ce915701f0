// CREATE and EXTEND (5.1, 5.1.2), which carry TAP or, behind a tag, ntor.
import { ByteReader, formatIp, parseUnmappedIp } from '@wayleave/core';
import { CellCommand, decodeCreate2, HandshakeType, RelayCommand, startNtor } from '@wayleave/core/tor';
import type { Create2, TorHop } from '@wayleave/core/tor';
import type { CongestionParameters } from '@wayleave/core/tor/internal';
import { answerCreate2, created2, modern, requireCommand, unsupported } from '../circuit/dialect.ts';
import type { Answer, Dialect, Extension, HopHandshake, RelayKeys } from '../circuit/dialect.ts';
import { legacyLinks } from './links.ts';
import { answerTap, startTap, TAP_REPLY_LENGTH, TAP_REQUEST_LENGTH } from './tap.ts';

const NTOR_TAG = Buffer.from('ntorNTORntorNTOR');

function untag(skin: Buffer): Create2 {
  if (!skin.subarray(0, NTOR_TAG.length).equals(NTOR_TAG)) return { type: HandshakeType.tap, request: skin };
  return { type: HandshakeType.ntor, request: skin.subarray(NTOR_TAG.length) };
}

function answerAny(create: Create2, keys: RelayKeys, congestion?: CongestionParameters): Answer {
  if (create.type !== HandshakeType.tap) return answerCreate2(create, keys, congestion);
  return answerTap(
    create.request,
    keys.onion.map(({ tap }) => tap),
  );
}

function readExtend(data: Buffer): Extension {
  const reader = new ByteReader(data, 'TOR_MALFORMED', 'the EXTEND cell');
  const address = { host: formatIp(reader.take(4)), port: reader.u16be() };
  const create = { command: CellCommand.create, payload: reader.take(TAP_REQUEST_LENGTH) };
  return {
    next: { addresses: [address], fingerprint: reader.take(20) },
    create,
    extended(created) {
      const reply = requireCommand(created, CellCommand.created).subarray(0, TAP_REPLY_LENGTH);
      return { command: RelayCommand.extended, streamId: 0, data: reply };
    },
  };
}

function greetWithCreate({ address, fingerprint, ntorKey }: TorHop, tapKey: Buffer): HopHandshake {
  const handshake = ntorKey ? startNtor(fingerprint, ntorKey) : startTap(tapKey);
  const skin = Buffer.concat([...(ntorKey ? [NTOR_TAG] : []), handshake.request], TAP_REQUEST_LENGTH);
  return {
    answers: { cell: CellCommand.created, relay: RelayCommand.extended },
    create: { command: CellCommand.create, payload: skin },
    extend() {
      const ip = parseUnmappedIp(address.host);
      if (ip?.length !== 4) throw unsupported('EXTEND to an IPv6 address');
      const data = Buffer.concat([ip, Buffer.of(address.port >> 8, address.port), skin, fingerprint]);
      return { command: RelayCommand.extend, streamId: 0, data };
    },
    finish: (answer) => ({ keyMaterial: handshake.finish(answer) }),
  };
}

/** All that the modern dialect has, and what tor has dropped. */
export const legacy: Dialect = {
  links: legacyLinks,
  protocols: 'Desc=2 FlowCtrl=1-2 HSDir=2 HSIntro=4-5 HSRend=2 Link=1-5 LinkAuth=1,3 Relay=1-4',
  acceptsUnprovenSendmes: true,

  answer(cell, keys, congestion) {
    if (cell.command === CellCommand.create2) return created2(answerAny(decodeCreate2(cell.payload), keys, congestion));
    if (cell.command !== CellCommand.create) return modern.answer(cell, keys);
    const { reply, ...agreement } = answerAny(untag(cell.payload), keys);
    return { cell: { command: CellCommand.created, payload: reply }, ...agreement };
  },

  extension: (message) =>
    message.command === RelayCommand.extend ? readExtend(message.data) : modern.extension(message),

  greet: (hop, congestion) => (hop.tapKey ? greetWithCreate(hop, hop.tapKey) : modern.greet(hop, congestion)),
};
