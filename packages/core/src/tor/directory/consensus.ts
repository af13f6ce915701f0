// The list of relays that the authorities have agreed on (dir-spec 3.4.1, 3.9.2).
import { ProtocolError } from '../../errors.ts';
import { badDocument, digestOf, formatTime, Items, partsOf, type Steps } from './document.ts';
import type { KeyCertificate } from './key-certificate.ts';
import { relayStatusReader, type RelayStatus } from './relay-status.ts';
import { parseSubprotocols, type Subprotocols } from './subprotocols.ts';

/** Clients read `microdesc`. `ns` names whole descriptors, and only a cache needs it. */
export type Flavour = 'microdesc' | 'ns';

export const MAX_CONSENSUS_BYTES = 64 * 2 ** 20;
const MAX_RELAYS = 100_000;
const MAX_SIGNATURES = 64;
/** How far our clock may be behind the authorities'. */
const CLOCK_SKEW_MS = 3_600_000;

const WHAT = 'the consensus';
const VERSION_WORDS = { microdesc: '3 microdesc', ns: '3' };
const SIGNATURE_MARK = '\ndirectory-signature ';

export interface ConsensusSignature {
  algorithm: 'sha1' | 'sha256';
  /** Fingerprints, in upper-case hex. */
  identity: string;
  signingFingerprint: string;
  signature: Buffer;
}

/** Tells who claims to have signed, so that their certificates can be fetched, and nothing of what it says. */
export interface UnverifiedConsensus {
  readonly unverifiedBytes: Buffer;
  readonly signatures: readonly ConsensusSignature[];
}

declare const verified: unique symbol;

/** Only `verifyConsensus` makes one. */
export interface Consensus {
  readonly [verified]: true;
  readonly bytes: Buffer;
  /** SHA3-256 of the signed part in upper-case hex, by which a diff names it. */
  readonly digest: string;
  /** The identities of all who claim to have signed. */
  readonly signers: readonly string[];
  readonly validAfter: number;
  readonly freshUntil: number;
  readonly validUntil: number;
  readonly params: ReadonlyMap<string, number>;
  /** `Wgg` and the like. */
  readonly weights: ReadonlyMap<string, number>;
  readonly requiredOfClients: Subprotocols;
  readonly relays: readonly RelayStatus[];
}

export interface Trust {
  /** The v3 identities of the authorities, in upper-case hex. */
  identities: ReadonlySet<string>;
  certificates: readonly KeyCertificate[];
  now: number;
}

/** Up to and with the space after the first `directory-signature`. */
export function signedPart(consensus: Buffer): Buffer {
  const at = consensus.indexOf(SIGNATURE_MARK);
  if (at < 0) throw badDocument(WHAT, 'it has no signature');
  return consensus.subarray(0, at + SIGNATURE_MARK.length);
}

const unsignedLength = (signed: Buffer): number => signed.length - SIGNATURE_MARK.length + 1;

export function parseConsensus(bytes: Buffer): UnverifiedConsensus {
  if (bytes.length > MAX_CONSENSUS_BYTES) throw badDocument(WHAT, `it is over ${MAX_CONSENSUS_BYTES} bytes`);
  const items = new Items(bytes.subarray(unsignedLength(signedPart(bytes))), WHAT);
  if (items.all.length > MAX_SIGNATURES) throw items.bad(`it has over ${MAX_SIGNATURES} signatures`);
  const signatures = items.all.flatMap(({ keyword, words, object }): ConsensusSignature[] => {
    const [, algorithm = 'sha1', identity, signing] = /^(?:(\S+) )?([\da-f]{40}) ([\da-f]{40})$/i.exec(words) ?? [];
    if (keyword !== 'directory-signature' || !identity || !signing) throw items.bad('a signature is malformed');
    if (algorithm !== 'sha1' && algorithm !== 'sha256') return [];
    const signature = Buffer.from(object, 'base64');
    return [{ algorithm, identity: identity.toUpperCase(), signingFingerprint: signing.toUpperCase(), signature }];
  });
  return { unverifiedBytes: bytes, signatures };
}

export function certificateFor(
  signature: ConsensusSignature,
  { certificates, now }: Trust,
): KeyCertificate | undefined {
  return certificates.find(({ identity, signingFingerprint, expiresAt }) => {
    return identity === signature.identity && signingFingerprint === signature.signingFingerprint && expiresAt > now;
  });
}

/** Checks that most of the authorities have signed it and that it is valid now, and only then reads its relays. */
export function* verifyConsensus(unverified: UnverifiedConsensus, flavour: Flavour, trust: Trust): Steps<Consensus> {
  const { unverifiedBytes: bytes, signatures } = unverified;
  const signed = signedPart(bytes);
  yield* requireMajority(signed, signatures, flavour, trust);

  const footerAt = signed.lastIndexOf('\ndirectory-footer\n') + 1;
  if (footerAt === 0) throw badDocument(WHAT, 'it has no footer');
  const footer = new Items(signed.subarray(footerAt, unsignedLength(signed)), WHAT);
  const entriesAt = signed.subarray(0, footerAt).indexOf('\nr ') + 1 || footerAt;
  const header = new Items(signed.subarray(0, entriesAt), WHAT);
  if (
    header.words('network-status-version') !== VERSION_WORDS[flavour] ||
    header.words('vote-status') !== 'consensus'
  ) {
    throw header.bad(`it is no consensus of the flavour ${flavour}`);
  }
  const times = timesIn(header, trust.now);

  const relays: RelayStatus[] = [];
  const readStatus = relayStatusReader(flavour);
  for (const entry of partsOf(signed.subarray(entriesAt, footerAt), 'r ')) {
    if (relays.push(readStatus(new Items(entry, WHAT))) > MAX_RELAYS)
      throw header.bad(`it has over ${MAX_RELAYS} relays`);
    yield;
  }
  const consensus: Omit<Consensus, typeof verified> = {
    ...times,
    bytes,
    relays,
    digest: (yield* digestOf('sha3-256', signed)).toString('hex').toUpperCase(),
    signers: signatures.map(({ identity }) => identity),
    params: numbersIn(header.words('params')),
    weights: numbersIn(footer.words('bandwidth-weights')),
    requiredOfClients: parseSubprotocols(header.words('required-client-protocols')),
  };
  return consensus as Consensus;
}

function* requireMajority(
  signed: Buffer,
  signatures: readonly ConsensusSignature[],
  flavour: Flavour,
  trust: Trust,
): Steps<void> {
  // SHA-1 counts only for the flavour that is signed with nothing else.
  const algorithm = flavour === 'ns' ? 'sha1' : 'sha256';
  const digest = yield* digestOf(algorithm, signed);
  const good = signatures.filter((each) => {
    const counts = each.algorithm === algorithm && trust.identities.has(each.identity);
    return counts && certificateFor(each, trust)?.hasSigned(digest, each.signature);
  });
  const [count, all] = [new Set(good.map(({ identity }) => identity)).size, trust.identities.size];
  if (count > all / 2) return;
  const message = `the consensus has good signatures from ${count} of ${all} authorities, and needs more than half`;
  throw new ProtocolError('TOR_TOO_FEW_SIGNATURES', message, { hint: 'check v3ident in each DirAuthority line' });
}

function timesIn(header: Items, now: number): Pick<Consensus, 'validAfter' | 'freshUntil' | 'validUntil'> {
  const validAfter = header.time('valid-after');
  const freshUntil = header.time('fresh-until');
  const validUntil = header.time('valid-until');
  if (validAfter >= freshUntil || freshUntil > validUntil) throw header.bad('its times are out of order');
  const hint = `check this machine's clock, which shows ${formatTime(now)} UTC`;
  if (now > validUntil) {
    throw new ProtocolError('TOR_CONSENSUS_EXPIRED', `the consensus expired at ${formatTime(validUntil)} UTC`, {
      hint,
    });
  }
  if (now < validAfter - CLOCK_SKEW_MS) {
    const message = `the consensus is not valid before ${formatTime(validAfter)} UTC`;
    throw new ProtocolError('TOR_CONSENSUS_EARLY', message, { hint });
  }
  return { validAfter, freshUntil, validUntil };
}

function numbersIn(words: string): Map<string, number> {
  const pairs = words.split(' ').map((word) => /^([\w-]+)=(-?\d{1,10})$/.exec(word));
  return new Map(pairs.flatMap((pair) => (pair ? [[pair[1] ?? '', Number(pair[2])] as const] : [])));
}

/** When to ask for the next one (dir-spec 4.1, 5.1). Caches go first, and clients spread over the time that is left. */
export function refreshTime(
  { validAfter, freshUntil, validUntil }: Consensus,
  isCache: boolean,
  random: number,
): number {
  const interval = freshUntil - validAfter;
  if (isCache) return freshUntil + Math.min(interval / 16, 120_000) + (random * interval) / 2;
  const start = Math.min(freshUntil + (interval * 3) / 4, (freshUntil + validUntil) / 2);
  return start + (random * (validUntil - start) * 7) / 8;
}
