// The outer layer of an onion service's descriptor (rend-spec-v3 2.4), which is all that a directory can read.
import { ProtocolError } from '../../errors.ts';
import { CertType } from '../constants.ts';
import { isEdSigned } from '../keys.ts';
import { verifyEdCertificate } from '../link/ed-certificate.ts';
import { join } from '../wire.ts';

export const MAX_ONION_DESCRIPTOR_BYTES = 50_000;

const MAX_LIFETIME_MINUTES = 720;
const SIGNATURE_PREFIX = 'Tor onion service descriptor sig v3';

export interface VerifiedOnionDescriptor {
  /** The service's key for this period, by which clients ask. */
  blindedKey: Buffer;
  revision: bigint;
  lifetimeMs: number;
}

function refused(problem: string): ProtocolError {
  return new ProtocolError('TOR_BAD_DESCRIPTOR', `the onion service descriptor is refused: ${problem}`);
}

/** Checks that the blinded key vouches for a signing key, and that this has signed the whole text. */
export function verifyOnionDescriptor(document: Buffer, now: number): VerifiedOnionDescriptor {
  if (document.length > MAX_ONION_DESCRIPTOR_BYTES) throw refused('it is too long');
  const text = document.toString('latin1');
  // Nothing may follow the signature, or a stranger could add to a descriptor on its way.
  const signedLength = text.indexOf('\nsignature ') + 1;
  const signature = /^signature ([A-Za-z\d+/]{86})\n?$/.exec(text.slice(signedLength))?.[1];
  if (!text.startsWith('hs-descriptor 3\n') || !signature) throw refused('it is no whole descriptor of version 3');

  function item(keyword: string, value: RegExp): string {
    const [, first = '', ...more] = text.split(`\n${keyword}`);
    const found = more.length === 0 ? value.exec(first)?.[1] : undefined;
    if (found === undefined) throw refused(`it lacks a single valid ${keyword.trim()}`);
    return found;
  }

  const minutes = Number(item('descriptor-lifetime ', /^(\d{1,9})\n/));
  if (minutes > MAX_LIFETIME_MINUTES) throw refused('its lifetime is over 12 hours');
  const revision = BigInt(item('revision-counter ', /^(\d{1,20})\n/));
  item('superencrypted\n', /^-----BEGIN MESSAGE-----\n([^-]+)-----END MESSAGE-----\n/);
  const certificate = item('descriptor-signing-key-cert\n', /^-----BEGIN ED25519 CERT-----\n([^-]+)-----END /);
  const { key, signer } = verifyEdCertificate(Buffer.from(certificate, 'base64'), { type: CertType.onionSigning, now });
  if (!isEdSigned(key, join(SIGNATURE_PREFIX, document.subarray(0, signedLength)), Buffer.from(signature, 'base64'))) {
    throw refused('its signature is wrong');
  }
  return { blindedKey: signer, revision, lifetimeMs: minutes * 60_000 };
}
