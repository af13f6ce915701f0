import { formatAddress, parseHostPort, type HostPort } from '../../address.ts';
import { UsageError } from '../../errors.ts';
import type { ClaimedIdentity } from '../keys.ts';

/** All that a client needs to know of a relay. */
export interface TorHop extends ClaimedIdentity {
  readonly address: HostPort;
  /** A first hop can do without one, and is then asked for CREATE_FAST. */
  readonly ntorKey?: Buffer | undefined;
  /** Legacy: the RSA onion key, in PKCS#1 DER. It asks for CREATE, EXTEND and, without `ntorKey`, TAP. */
  readonly tapKey?: Buffer | undefined;
  /** Of a first hop: the one link version to offer. 1 and 2 are legacy. */
  readonly linkVersion?: number | undefined;
}

function badHop(problem: string): UsageError {
  return new UsageError('BAD_HOP', problem, { hint: 'copy the whole hop that the relay prints, in quotes' });
}

const PARAMETERS = ['id', 'ntor', 'ed', 'tap', 'link'];

/** Reads `tor://HOST:PORT?id=HEX&ntor=BASE64URL&ed=BASE64URL`. Plain base64, as descriptors have it, passes too. */
export function parseTorHop(text: string): TorHop {
  const [, place, query = ''] = /^tor:\/\/([^/?]+)\/?(?:\?(.*))?$/is.exec(text.trim()) ?? [];
  if (place === undefined) throw badHop('this is no tor:// hop');
  const parameters = new URLSearchParams(query.replaceAll('+', '%2B'));
  if ([...parameters.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw badHop(`a tor:// hop takes only ${PARAMETERS.join(', ')}`);
  }

  function key(name: string, length: number): Buffer | undefined {
    const value = parameters.get(name);
    if (value === null) return undefined;
    const bytes = Buffer.from(value, 'base64');
    if (/^[\w+/-]+=*$/.test(value) && bytes.length === length) return bytes;
    throw badHop(`${name} is not ${length} bytes in base64url`);
  }

  const id = parameters.get('id')?.replace(/^\$|\s/g, '') ?? '';
  if (!/^[\da-f]{40}$/i.test(id)) throw badHop("id is not a relay's fingerprint of 40 hex digits");
  const link = parameters.get('link');
  if (link !== null && !/^[1-5]$/.test(link)) throw badHop('link is not a version from 1 to 5');
  return {
    address: parseHostPort(place),
    fingerprint: Buffer.from(id, 'hex'),
    ntorKey: key('ntor', 32),
    edKey: key('ed', 32),
    tapKey: key('tap', 140),
    linkVersion: link === null ? undefined : Number(link),
  };
}

export const formatFingerprint = (fingerprint: Buffer): string => fingerprint.toString('hex').toUpperCase();

export function formatTorHop({ address, fingerprint, ntorKey, edKey, tapKey, linkVersion }: TorHop): string {
  const values = [
    formatFingerprint(fingerprint),
    ...[ntorKey, edKey, tapKey].map((key) => key?.toString('base64url')),
    linkVersion,
  ];
  const query = PARAMETERS.flatMap((name, index) => (values[index] ? `${name}=${values[index]}` : []));
  return `tor://${formatAddress(address)}?${query.join('&')}`;
}
