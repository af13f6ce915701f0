// Whom a TLS client trusts when it is given no `ca`: Node's roots, and those that curl would find on this machine.
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import tls from 'node:tls';

const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt', // Debian, Alpine, Arch
  '/etc/pki/tls/certs/ca-bundle.crt', // Red Hat
  '/etc/ssl/ca-bundle.pem', // SUSE
  '/etc/ssl/cert.pem', // macOS, the BSDs
];
const SYSTEM_FOLDER = '/etc/ssl/certs';
/** As `openssl rehash` names them. OpenSSL trusts no other file in a folder. */
const HASHED_NAME = /^[\da-f]{8}\.\d+$/;
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;
const KEPT_CONTEXTS = 8;
/** Options that belong to one dial, and not to its context. */
const PER_DIAL = new Set(['host', 'servername', 'ALPNProtocols', 'checkServerIdentity', 'rejectUnauthorized']);

let localRoots: string[] | undefined;
const kept: { settings: [string, unknown][]; context: tls.SecureContext }[] = [];

/** Dials with the same settings share a context, so that certificates are parsed once. */
export function clientContext(options: tls.SecureContextOptions): tls.SecureContext {
  const settings = Object.entries(options).filter(([name, value]) => value !== undefined && !PER_DIAL.has(name));
  const known = kept.find(
    (each) =>
      each.settings.length === settings.length &&
      each.settings.every(([name, value]) => options[name as keyof typeof options] === value),
  );
  if (known) return known.context;
  const context = tls.createSecureContext(options);
  // The `ca` option would replace Node's roots. This adds to them.
  const native = context.context as { addCACert(pem: string): void };
  if (!options.ca) for (const pem of (localRoots ??= readLocalRoots(process.env))) native.addCACert(pem);
  kept.unshift({ settings, context });
  kept.splice(KEPT_CONTEXTS);
  return context;
}

/** Those that Node does not already have. It forgets NODE_EXTRA_CA_CERTS in a context that is added to. */
function readLocalRoots({ SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS }: NodeJS.ProcessEnv): string[] {
  const files = [
    ...(SSL_CERT_FILE ? [SSL_CERT_FILE] : SYSTEM_BUNDLES),
    ...(SSL_CERT_DIR || SYSTEM_FOLDER).split(delimiter).flatMap(hashedFilesIn),
    ...(NODE_EXTRA_CA_CERTS ? [NODE_EXTRA_CA_CERTS] : []),
  ];
  const found = [...files.flatMap(certificatesIn), ...keychainRoots()];
  const roots = new Map(found.map((pem) => [withoutSpace(pem), pem]));
  for (const pem of tls.rootCertificates) roots.delete(withoutSpace(pem));
  return [...roots.values()];
}

const withoutSpace = (pem: string): string => pem.replace(/\s/g, '');

/** The stores of macOS and Windows are no files. Node reads them from 22.15 on. */
function keychainRoots(): string[] {
  const { getCACertificates } = tls as { getCACertificates?: (type: 'system') => string[] };
  return process.platform === 'linux' ? [] : (getCACertificates?.('system') ?? []);
}

function hashedFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => (HASHED_NAME.test(name) ? join(folder, name) : []));
  } catch {
    return [];
  }
}

function certificatesIn(file: string): string[] {
  try {
    return readFileSync(file, 'latin1').match(CERTIFICATE) ?? [];
  } catch {
    return [];
  }
}
