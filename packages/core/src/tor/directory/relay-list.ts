// A consensus joined with its microdescriptors (dir-spec 3.3): all that a client knows of the relays.
import { parseIp } from '../../ip.ts';
import { detached } from '../../text.ts';
import type { Consensus } from './consensus.ts';
import { Items, shared, type Steps } from './document.ts';
import type { TorHop } from './hop-url.ts';
import type { RelayStatus } from './relay-status.ts';

/** The subprotocol version that brings ntor-v3, which a hop with an Ed25519 key asks for. */
export const NTOR_V3 = 4;

export interface ListedRelay {
  readonly status: RelayStatus;
  readonly microdescriptor: Buffer;
  /** Its IPv4 /16 and its IPv6 /32. */
  readonly subnets: readonly [ipv4: string, ipv6: string | undefined];
  /** Families that it has proved to be in. */
  readonly familyIds: ReadonlySet<string>;
  readonly exitsTo: (port: number) => boolean;
  readonly exitsToIpv6: (port: number) => boolean;
}

export interface RelayList {
  readonly consensus: Consensus;
  /** Those that are Running and Valid, and whose microdescriptor is at hand, by fingerprint. */
  readonly relays: ReadonlyMap<string, ListedRelay>;
}

export const isUsable = ({ flags }: RelayStatus): boolean => flags.has('Running') && flags.has('Valid');

/** `microdescriptors` are by their digests. A relay whose own cannot be read is left out. */
export function* listRelays(consensus: Consensus, microdescriptors: ReadonlyMap<string, Buffer>): Steps<RelayList> {
  const relays = new Map<string, ListedRelay>();
  const idsOf = shared((words) => new Set(words.split(' ').filter(Boolean)));
  const portsOf = shared(parsePortSummary);
  for (const status of consensus.relays) {
    yield;
    const microdescriptor = microdescriptors.get(status.digest);
    const items = microdescriptor && isUsable(status) ? readable(microdescriptor) : undefined;
    if (!microdescriptor || !items) continue;
    const ipv6Subnet = status.ipv6 && parseIp(status.ipv6)?.toString('hex', 0, 4);
    relays.set(status.fingerprint, {
      status,
      microdescriptor,
      subnets: [status.host.split('.', 2).join('.'), ipv6Subnet],
      familyIds: idsOf(detached(items.words('family-ids'))),
      exitsTo: portsOf(items.words('p')),
      exitsToIpv6: portsOf(items.words('p6')),
    });
  }
  return { consensus, relays };
}

const itemsOf = (microdescriptor: Buffer): Items => new Items(microdescriptor, 'a microdescriptor');

function readable(microdescriptor: Buffer): Items | undefined {
  try {
    const items = itemsOf(microdescriptor);
    return keyIn(items.words('ntor-onion-key')) && items;
  } catch {
    return undefined;
  }
}

function keyIn(base64 = ''): Buffer | undefined {
  return /^[\w+/]{43}=?$/.test(base64) ? Buffer.from(base64, 'base64') : undefined;
}

/** Such as `accept 80,443` or `reject 1-1023`. Anything else accepts nothing. */
function parsePortSummary(words: string): (port: number) => boolean {
  const [, action, list] = /^(accept|reject) ([\d,-]+)$/.exec(words) ?? [];
  const ranges = (list?.split(',') ?? []).map((range) => range.split('-').map(Number));
  return (port) => ranges.some(([low = 0, high = low]) => port >= low && port <= high) !== (action === 'reject');
}

const families = new WeakMap<ListedRelay, ReadonlySet<string>>();

/** Whom it claims as family: `$FINGERPRINT` or a nickname, in upper case. These lists are long, and few are ever needed. */
export function familyOf(relay: ListedRelay): ReadonlySet<string> {
  const read = (): string => itemsOf(relay.microdescriptor).words('family').toUpperCase();
  const family = families.get(relay) ?? new Set(read().match(/\$[\dA-F]{40}|(?<![^ ])\w+/g));
  families.set(relay, family);
  return family;
}

export function hopOf({ status, microdescriptor }: ListedRelay): TorHop {
  const items = itemsOf(microdescriptor);
  const edKey = items.all.find(({ keyword, words }) => keyword === 'id' && words.startsWith('ed25519 '));
  return {
    address: { host: status.host, port: status.port },
    fingerprint: Buffer.from(status.fingerprint, 'hex'),
    ntorKey: keyIn(items.words('ntor-onion-key')),
    edKey: status.protocols.get('Relay')?.includes(NTOR_V3) ? keyIn(edKey?.words.split(' ')[1]) : undefined,
  };
}
