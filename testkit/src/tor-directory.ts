// Makes the signed documents of an imaginary Tor network, without any of the product's code.
import { createHash, generateKeyPairSync, privateEncrypt, type KeyObject } from 'node:crypto';

const HOUR_MS = 3_600_000;
const PROTOCOLS = 'Cons=1-2 Desc=1-2 DirCache=2 FlowCtrl=1-2 HSDir=2 Link=3-5 LinkAuth=3 Microdesc=1-2 Relay=2-4';

const hash = (algorithm: string, data: string | Buffer): Buffer => createHash(algorithm).update(data).digest();
const unpadded = (bytes: Buffer): string => bytes.toString('base64').replace(/=+$/, '');
const hex = (bytes: Buffer): string => bytes.toString('hex').toUpperCase();
const timeOf = (ms: number): string => new Date(ms).toISOString().slice(0, 19).replace('T', ' ');
const derOf = (key: KeyObject): Buffer => key.export({ type: 'pkcs1', format: 'der' });
const armour = (label: string, bytes: Buffer): string =>
  `-----BEGIN ${label}-----\n${bytes.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;

export class FakeAuthority {
  readonly #identity = generateKeyPairSync('rsa', { modulusLength: 1024 });
  readonly #signing = generateKeyPairSync('rsa', { modulusLength: 1024 });
  readonly identity = hex(hash('sha1', derOf(this.#identity.publicKey)));

  line(dirPort: number): string {
    return `DirAuthority fake v3ident=${this.identity} 127.0.0.1:${dirPort} ${'A'.repeat(40)}`;
  }

  certificate(expiresAt = Date.UTC(2100, 0)): string {
    const crossSignature = privateEncrypt(this.#signing.privateKey, Buffer.from(this.identity, 'hex'));
    const signed = [
      `dir-key-certificate-version 3\nfingerprint ${this.identity}\n`,
      `dir-key-published 2020-01-01 00:00:00\ndir-key-expires ${timeOf(expiresAt)}\n`,
      `dir-identity-key\n${armour('RSA PUBLIC KEY', derOf(this.#identity.publicKey))}`,
      `dir-signing-key\n${armour('RSA PUBLIC KEY', derOf(this.#signing.publicKey))}`,
      `dir-key-crosscert\n${armour('ID SIGNATURE', crossSignature)}dir-key-certification\n`,
    ].join('');
    return signed + armour('SIGNATURE', privateEncrypt(this.#identity.privateKey, hash('sha1', signed)));
  }

  signature(unsigned: string, algorithm = 'sha256'): string {
    const signature = privateEncrypt(this.#signing.privateKey, hash(algorithm, `${unsigned}directory-signature `));
    const names = `${this.identity} ${hex(hash('sha1', derOf(this.#signing.publicKey)))}`;
    return `directory-signature ${algorithm === 'sha1' ? '' : `${algorithm} `}${names}\n${armour('SIGNATURE', signature)}`;
  }
}

export interface FakeRelay {
  nickname: string;
  fingerprint: string;
  host: string;
  port: number;
  ntorKey: Buffer;
  edKey: Buffer;
  flags: string;
  bandwidth: number;
  /** Further lines of its entry, and of its microdescriptor. */
  entryLines: string[];
  lines: string[];
  /** For the flavour `ns`. */
  descriptor?: string;
}

/** Each number gives another relay, in another /16 up to 50,000. */
export function fakeRelay(number: number, changes: Partial<FakeRelay> = {}): FakeRelay {
  return {
    nickname: `relay${number}`,
    fingerprint: hex(hash('sha1', `${number}`)),
    host: `${11 + (Math.floor(number / 256) % 200)}.${number % 256}.0.1`,
    port: 9001,
    ntorKey: hash('sha256', `ntor ${number}`),
    edKey: hash('sha256', `ed ${number}`),
    flags: 'Fast Running Stable V2Dir Valid',
    bandwidth: 1000,
    entryLines: [],
    lines: [],
    ...changes,
  };
}

export function microdescriptorOf({ ntorKey, edKey, lines }: FakeRelay): string {
  return ['onion-key', `ntor-onion-key ${unpadded(ntorKey)}`, ...lines, `id ed25519 ${unpadded(edKey)}\n`].join('\n');
}

export const microdescriptorDigest = (relay: FakeRelay): string => unpadded(hash('sha256', microdescriptorOf(relay)));

export const descriptorDigest = ({ descriptor = '' }: FakeRelay): Buffer =>
  hash('sha1', descriptor.replace(/(?<=\nrouter-signature\n)[^]*/, ''));

export interface FakeConsensus {
  relays: readonly FakeRelay[];
  signers: readonly FakeAuthority[];
  /** It is fresh for an hour from then, and valid for three. */
  validAfter: number;
  flavour?: 'microdesc' | 'ns';
  headerLines?: readonly string[];
  weights?: string;
}

export function consensusOf({
  relays,
  signers,
  validAfter,
  flavour,
  headerLines = [],
  weights,
}: FakeConsensus): string {
  const isNs = flavour === 'ns';
  const entries = relays
    .toSorted((a, b) => (a.fingerprint < b.fingerprint ? -1 : 1))
    .flatMap((relay) => {
      const names = [Buffer.from(relay.fingerprint, 'hex'), ...(isNs ? [descriptorDigest(relay)] : [])].map(unpadded);
      return [
        `r ${relay.nickname} ${names.join(' ')} 2038-01-01 00:00:00 ${relay.host} ${relay.port} 0`,
        ...relay.entryLines,
        ...(isNs ? [] : [`m ${microdescriptorDigest(relay)}`]),
        `s ${relay.flags}\nv Tor 0.4.9.11\npr ${PROTOCOLS}\nw Bandwidth=${relay.bandwidth}`,
      ];
    });
  const unsigned = [
    `network-status-version 3${isNs ? '' : ' microdesc'}\nvote-status consensus\nconsensus-method 34`,
    `valid-after ${timeOf(validAfter)}\nfresh-until ${timeOf(validAfter + HOUR_MS)}`,
    `valid-until ${timeOf(validAfter + 3 * HOUR_MS)}`,
    ...headerLines,
    ...entries,
    `directory-footer\n${weights ? `bandwidth-weights ${weights}\n` : ''}`,
  ].join('\n');
  return unsigned + signers.map((signer) => signer.signature(unsigned, isNs ? 'sha1' : 'sha256')).join('');
}
