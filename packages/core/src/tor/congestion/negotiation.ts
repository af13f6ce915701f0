// How the two ends of an ntor-v3 handshake agree on congestion control (proposal 324, section 10).
import { ProtocolError } from '../../errors.ts';
import { extensionsIn, NO_EXTENSIONS, type NtorV3Messages } from '../circuit/ntor-v3.ts';
import { readerOf } from '../wire.ts';
import type { CongestionParameters } from './parameters.ts';

const REQUEST = 1;
const RESPONSE = 2;

export interface Negotiation extends NtorV3Messages {
  /** Once the handshake is done. `undefined` means the fixed windows. */
  agreed: CongestionParameters | undefined;
}

/** Without parameters, it asks for nothing. */
export function requestCongestionControl(ours: CongestionParameters | undefined): Negotiation {
  return {
    ...NO_EXTENSIONS,
    message: ours ? Buffer.of(1, REQUEST, 0) : NO_EXTENSIONS.message,
    agreed: undefined,
    read(message) {
      const response = extensionsIn(message).get(RESPONSE);
      if (!response) return;
      const sendmeIncrement = readerOf(response, 'the answer on congestion control').u8();
      // The two may hold consecutive consensuses, between which the value moves by one at most.
      if (!ours || sendmeIncrement === 0 || Math.abs(sendmeIncrement - ours.sendmeIncrement) > 1) {
        throw new ProtocolError('TOR_BAD_NEGOTIATION', `the relay wants a SENDME for every ${sendmeIncrement} cells`);
      }
      this.agreed = { ...ours, sendmeIncrement };
    },
  };
}

/** Without parameters, it grants nothing. */
export function grantCongestionControl(ours: CongestionParameters | undefined): Negotiation {
  return {
    ...NO_EXTENSIONS,
    agreed: undefined,
    read(message) {
      if (!extensionsIn(message).has(REQUEST) || !ours) return;
      this.agreed = ours;
      this.message = Buffer.of(1, RESPONSE, 1, ours.sendmeIncrement);
    },
  };
}
