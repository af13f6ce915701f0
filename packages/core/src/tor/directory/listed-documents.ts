// The documents that a consensus names by digest. The digest is all that vouches for one.
import { hash } from '../wire.ts';
import type { Flavour } from './consensus.ts';
import { parseDescriptor } from './descriptor.ts';
import { MAX_PART_BYTES, partsOf, unpadded, type Steps } from './document.ts';
import { formatFingerprint } from './hop-url.ts';

const SIGNATURE_START = '\nrouter-signature\n';
const SIGNATURE_END = '\n-----END SIGNATURE-----\n';

interface Listed {
  digest: string;
  bytes: Buffer;
}

const microdescriptor = (bytes: Buffer): Listed => ({ bytes, digest: unpadded(hash('sha256', bytes)) });

/** Its digest leaves its signature out, so that is checked by itself. */
function descriptor(part: Buffer): Listed {
  const signedLength = part.indexOf(SIGNATURE_START) + SIGNATURE_START.length;
  const bytes = part.subarray(0, part.indexOf(SIGNATURE_END, signedLength) + SIGNATURE_END.length);
  return { bytes, digest: formatFingerprint(hash('sha1', bytes.subarray(0, signedLength))) };
}

function isSigned({ bytes }: Listed): boolean {
  try {
    parseDescriptor(bytes.toString('latin1'));
    return true;
  } catch {
    return false;
  }
}

/**
 * Hands over each document whose digest is wanted, and counts the others. Descriptors that come from a peer have
 * their signatures checked.
 */
export function* takeListed(
  concatenated: Buffer,
  { flavour, fromPeer }: { flavour: Flavour; fromPeer: boolean },
  wants: (digest: string) => boolean,
  take: (digest: string, bytes: Buffer) => void,
): Steps<number> {
  let refused = 0;
  for (const part of partsOf(concatenated, flavour === 'ns' ? 'router ' : 'onion-key')) {
    const listed = part.length <= MAX_PART_BYTES && (flavour === 'ns' ? descriptor(part) : microdescriptor(part));
    if (listed && wants(listed.digest) && (flavour !== 'ns' || !fromPeer || isSigned(listed))) {
      take(listed.digest, listed.bytes);
    } else refused++;
    yield;
  }
  return refused;
}
