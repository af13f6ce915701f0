import type { HostPort } from '../../address.ts';
import { UsageError } from '../../errors.ts';
import { IpRanges, isPrivateIp } from '../../ip.ts';
import { formatRanges } from './subprotocols.ts';

const ALL = { 4: '0.0.0.0/0', 6: '::/0' };

/** What tor means by `private`, as far as a descriptor lists it. */
const PRIVATE_IPV4 = ['0.0.0.0/8', '10.0.0.0/8', '127.0.0.0/8', '169.254.0.0/16', '172.16.0.0/12', '192.168.0.0/16'];

interface Rule {
  accepts: boolean;
  /** Addresses and CIDR blocks. */
  blocks: string[];
  covers(ip: string): boolean;
  publicOnly: boolean;
  lowPort: number;
  highPort: number;
}

/**
 * Rules as tor writes them, such as `accept *:443` or `reject 10.0.0.0/8:*`. The first that matches decides. As in tor,
 * accepting `*` opens neither private addresses nor the relay's own: a rule must name them, or say `private`.
 */
export class ExitPolicy {
  readonly #rules: Rule[];
  readonly #closedIpv4: string[];

  constructor(rules: readonly string[], ownAddresses: readonly string[] = []) {
    const own = new IpRanges(ownAddresses);
    this.#rules = rules.map((rule) => parseRule(rule, (ip) => isPrivateIp(ip) || own.has(ip)));
    this.#closedIpv4 = [
      ...PRIVATE_IPV4,
      ...new Set(ownAddresses.filter((ip) => !ip.includes(':') && !isPrivateIp(ip))),
    ];
  }

  /** For an IP address. `undefined` when no rule matches. */
  verdict({ host, port }: HostPort): boolean | undefined {
    return this.#rules.find((rule) => coversPort(rule, port) && rule.covers(host))?.accepts;
  }

  /** True if some rule accepts this port, this IP address or, given neither, anything. */
  mayAccept({ host, port }: Partial<HostPort> = {}): boolean {
    return this.#rules.some(
      (rule) => rule.accepts && (port === undefined || coversPort(rule, port)) && (!host || rule.covers(host)),
    );
  }

  /** The policy as a descriptor states it (dir-spec 2.1.1). */
  descriptorLines(): string[] {
    const lines = this.#rules.flatMap(({ accepts, blocks, publicOnly, lowPort, highPort }) => {
      const ports = lowPort === highPort ? lowPort : `${lowPort}-${highPort}`.replace(/^1-65535$/, '*');
      const ipv4 = blocks.filter((block) => !block.includes(':'));
      return [
        ...(publicOnly && ipv4.length > 0 ? this.#closedIpv4 : []).map((block) => `reject ${block}:${ports}`),
        ...ipv4.map((block) => `${accepts ? 'accept' : 'reject'} ${block === ALL[4] ? '*' : block}:${ports}`),
      ];
    });
    const wide = this.#rules.filter(({ blocks }) => blocks.includes(ALL[6]));
    const ports = Array.from({ length: wide.length > 0 ? 65535 : 0 }, (_, index) => index + 1);
    const open = formatRanges(ports.filter((port) => wide.find((rule) => coversPort(rule, port))?.accepts));
    return [...lines, 'reject *:*', ...(open ? [`ipv6-policy accept ${open}`] : [])];
  }
}

const coversPort = ({ lowPort, highPort }: Rule, port: number): boolean => port >= lowPort && port <= highPort;

function parseRule(text: string, isInside: (ip: string) => boolean): Rule {
  const pattern = /^(?:exitpolicy\s+)?(accept|reject)(6?)\s+(\[.*\][^:]*|[^:\s]+)(?::(?:\*|(\d+)(?:-(\d+))?))?$/;
  const [, action, ipv6Only, host = '', low, high = low] = pattern.exec(text.trim().toLowerCase()) ?? [];
  const [lowPort, highPort] = [Number(low ?? 1), Number(high ?? 65535)];
  if (!action || lowPort > highPort || highPort > 65535) {
    throw new UsageError('BAD_EXIT_POLICY', `"${text}" is not an exit policy rule`, {
      hint: 'write it like "accept *:443" or "reject 10.0.0.0/8:*"',
    });
  }
  const accepts = action === 'accept';
  const inFamily = (address: string): boolean => !ipv6Only || address.includes(':');
  const named = host === 'private' ? PRIVATE_IPV4 : (WILDCARDS.get(host) ?? [toCidr(host)]);
  const blocks = named.filter(inFamily);
  const ranges = new IpRanges(blocks);
  const publicOnly = accepts && WILDCARDS.has(host);
  const covers = (ip: string): boolean => {
    return host === 'private' ? inFamily(ip) && isPrivateIp(ip) : ranges.has(ip) && !(publicOnly && isInside(ip));
  };
  return { accepts, blocks, covers, publicOnly, lowPort, highPort };
}

const WILDCARDS = new Map([
  ['*', [ALL[4], ALL[6]]],
  ['*4', [ALL[4]]],
  ['*6', [ALL[6]]],
]);

/** Drops brackets, and turns a mask such as /255.255.0.0 into /16. */
function toCidr(host: string): string {
  return host.replace(/[[\]]/g, '').replace(/(?<=\/)\d+(?:\.\d+){3}$/, (mask) => {
    const bits = mask.split('.').map((octet) => Number(octet).toString(2).padStart(8, '0'));
    return /^(?=.{32}$)(1*)0*$/.exec(bits.join(''))?.[1]?.length.toString() ?? mask;
  });
}
