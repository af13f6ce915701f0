// A relay's signed description of itself (dir-spec 2.1.1).
import { sign, type KeyObject } from 'node:crypto';
import { formatAddress, parseHostPort, type HostPort } from '../../address.ts';
import { ProtocolError } from '../../errors.ts';
import { CertType } from '../constants.ts';
import { isEdSigned, isRsaSigned, relayIdentity, rsaPublicDer, rsaSign, type CurveKeyPair } from '../keys.ts';
import { verifyEdCertificate } from '../link/ed-certificate.ts';
import { hash, join } from '../wire.ts';
import { formatTime, parseRsaKey, unpadded } from './document.ts';
import { formatFingerprint, type TorHop } from './hop-url.ts';
import { formatSubprotocols, parseSubprotocols, type Subprotocols } from './subprotocols.ts';

const ED_SIGNATURE_PREFIX = 'Tor router descriptor signature v1';
const NO_IPV4 = '0.0.0.0';

export interface DescriptorFields {
  nickname: string;
  contact?: string | undefined;
  /** IP addresses. The first of each family is listed. */
  addresses: readonly HostPort[];
  publishedAt: number;
  uptimeSeconds?: number | undefined;
  /** In bytes a second. */
  bandwidth: { average: number; burst: number; observed: number };
  protocols: Subprotocols;
  policyLines: readonly string[];
  servesDirectory: boolean;
  storesOnionDescriptors?: boolean | undefined;
  rsaIdentity: KeyObject;
  edIdentity: Buffer;
  signingKey: CurveKeyPair;
  signingCertificate: Buffer;
  /** Private. Authorities demand it even of a relay that refuses TAP. */
  tapKey: KeyObject;
  ntorKey: Buffer;
  /** Made with the ntor key, whose Ed25519 form has this sign. */
  ntorCrossCertificate: { bytes: Buffer; signBit: number };
}

function armour(label: string, bytes: Buffer): string {
  return `-----BEGIN ${label}-----\n${bytes.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----`;
}

export function formatDescriptor(fields: DescriptorFields): string {
  const { addresses, bandwidth, rsaIdentity, edIdentity, tapKey, ntorCrossCertificate } = fields;
  const { fingerprint } = relayIdentity(rsaIdentity);
  const ipv4 = addresses.find(({ host }) => !host.includes(':'));
  const ipv6 = addresses.find(({ host }) => host.includes(':'));
  const lines = [
    `router ${fields.nickname} ${ipv4?.host ?? NO_IPV4} ${(ipv4 ?? ipv6)?.port ?? 0} 0 0`,
    `identity-ed25519\n${armour('ED25519 CERT', fields.signingCertificate)}`,
    `master-key-ed25519 ${unpadded(edIdentity)}`,
    ipv6 && `or-address ${formatAddress(ipv6)}`,
    'platform Wayleave',
    `proto ${formatSubprotocols(fields.protocols)}`,
    `published ${formatTime(fields.publishedAt)}`,
    `fingerprint${formatFingerprint(fingerprint).replace(/.{4}/g, ' $&')}`,
    fields.uptimeSeconds !== undefined && `uptime ${fields.uptimeSeconds}`,
    `bandwidth ${bandwidth.average} ${bandwidth.burst} ${bandwidth.observed}`,
    `onion-key\n${armour('RSA PUBLIC KEY', rsaPublicDer(tapKey))}`,
    `signing-key\n${armour('RSA PUBLIC KEY', rsaPublicDer(rsaIdentity))}`,
    `onion-key-crosscert\n${armour('CROSSCERT', rsaSign(tapKey, join(fingerprint, edIdentity)))}`,
    `ntor-onion-key-crosscert ${ntorCrossCertificate.signBit}\n${armour('ED25519 CERT', ntorCrossCertificate.bytes)}`,
    fields.storesOnionDescriptors && 'hidden-service-dir',
    fields.contact && `contact ${fields.contact.replace(/[^ -~]/g, '?')}`,
    `ntor-onion-key ${unpadded(fields.ntorKey)}`,
    ...fields.policyLines,
    fields.servesDirectory && 'tunnelled-dir-server',
    'router-sig-ed25519 ',
  ];
  const body = lines.filter(Boolean).join('\n');
  const edSignature = sign(null, hash('sha256', ED_SIGNATURE_PREFIX, body), fields.signingKey.privateKey);
  const signed = `${body}${unpadded(edSignature)}\nrouter-signature\n`;
  return `${signed}${armour('SIGNATURE', rsaSign(rsaIdentity, hash('sha1', signed)))}\n`;
}

export interface VerifiedDescriptor {
  nickname: string;
  /** With every key that the descriptor lists. */
  hop: TorHop;
  protocols: Subprotocols;
}

function badDescriptor(problem: string): ProtocolError {
  return new ProtocolError('TOR_BAD_DESCRIPTOR', `the descriptor is refused: ${problem}`);
}

/** Reads the first descriptor in a text, and checks both its signatures. Its age is not checked. */
export function parseDescriptor(document: string): VerifiedDescriptor {
  const start = document.search(/^router /m);
  const end = document.indexOf('-----END SIGNATURE-----', start);
  if (start < 0 || end < 0) throw badDescriptor('there is no whole descriptor in the text');
  const text = document.slice(start, end);
  const items = new Map<string, { words: string; object: Buffer; wordsAt: number }>();
  for (const item of text.matchAll(/^(\w[\w-]* ?)(.*)\n(?:-----BEGIN .*\n([^-]*))?/gm)) {
    const [, keyword = '', words = '', object = ''] = item;
    if (items.has(keyword.trim())) continue;
    items.set(keyword.trim(), { words, object: Buffer.from(object, 'base64'), wordsAt: item.index + keyword.length });
  }
  const required = (keyword: string): { words: string; object: Buffer; wordsAt: number } => {
    const item = items.get(keyword);
    if (!item) throw badDescriptor(`it has no ${keyword}`);
    return item;
  };

  const rsaKey = parseRsaKey(required('signing-key').object);
  if (!rsaKey) throw badDescriptor('its identity is no RSA key');
  const rsaSignature = required('router-signature');
  if (!isRsaSigned(rsaKey, hash('sha1', text.slice(0, rsaSignature.wordsAt + 1)), rsaSignature.object)) {
    throw badDescriptor('its RSA signature is wrong');
  }
  if ([...items.values()].some(({ wordsAt }) => wordsAt > rsaSignature.wordsAt)) {
    throw badDescriptor('something follows its signature');
  }
  const signing = verifyEdCertificate(required('identity-ed25519').object, { type: CertType.signing, now: 0 });
  const edSignature = required('router-sig-ed25519');
  const digest = hash('sha256', ED_SIGNATURE_PREFIX, text.slice(0, edSignature.wordsAt));
  if (!isEdSigned(signing.key, digest, Buffer.from(edSignature.words, 'base64'))) {
    throw badDescriptor('its Ed25519 signature is wrong');
  }

  const [nickname = '', host, port] = required('router').words.split(' ');
  const ntorKey = Buffer.from(required('ntor-onion-key').words, 'base64');
  if (ntorKey.length !== 32) throw badDescriptor('its ntor key is not 32 bytes');
  const hop = {
    address: parseHostPort(host === NO_IPV4 ? required('or-address').words : `${host}:${port}`),
    fingerprint: relayIdentity(rsaKey).fingerprint,
    edKey: signing.signer,
    ntorKey,
    tapKey: items.get('onion-key')?.object,
  };
  return { nickname, hop, protocols: parseSubprotocols(items.get('proto')?.words ?? '') };
}
