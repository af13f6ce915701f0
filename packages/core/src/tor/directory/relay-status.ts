// One relay's entry in a consensus (dir-spec 3.4.1).
import { parseIp } from '../../ip.ts';
import type { Flavour } from './consensus.ts';
import { shared, type Items } from './document.ts';
import { formatFingerprint } from './hop-url.ts';
import { parseSubprotocols, type Subprotocols } from './subprotocols.ts';

export interface RelayStatus {
  readonly nickname: string;
  /** In upper-case hex. */
  readonly fingerprint: string;
  /** An IPv4 address. */
  readonly host: string;
  readonly port: number;
  readonly ipv6: string | undefined;
  readonly flags: ReadonlySet<string>;
  readonly protocols: Subprotocols;
  readonly bandwidth: number;
  /** Of its microdescriptor in unpadded base64, or in the flavour `ns` of its descriptor in upper-case hex. */
  readonly digest: string;
}

const FIRST_LINE = /^(\w{1,19}) ([\w+/]{27}) (?:([\w+/]{27}) )?\S+ \S+ (\d{1,3}(?:\.\d{1,3}){3}) (\d{1,5}) /;

const hexOf = (base64: string): string => formatFingerprint(Buffer.from(base64, 'base64'));

export function relayStatusReader(flavour: Flavour): (entry: Items) => RelayStatus {
  const flagsOf = shared((words) => new Set(words.split(' ')));
  const protocolsOf = shared(parseSubprotocols);
  return (entry) => {
    const [, nickname, identity, descriptor, host, port] = FIRST_LINE.exec(entry.words('r')) ?? [];
    const digest = flavour === 'ns' ? descriptor && hexOf(descriptor) : /^[\w+/]{43}/.exec(entry.words('m'))?.[0];
    if (!nickname || !identity || !host || !digest || Number(port) > 65535) throw entry.bad('an entry is malformed');
    const ipv6 = /^\[(.*)\]:\d+$/.exec(entry.words('a'))?.[1];
    return {
      nickname,
      fingerprint: hexOf(identity),
      host,
      port: Number(port),
      ipv6: ipv6 && parseIp(ipv6) ? ipv6 : undefined,
      flags: flagsOf(entry.words('s')),
      protocols: protocolsOf(entry.words('pr')),
      bandwidth: Number(/\bBandwidth=(\d{1,10})\b/.exec(entry.words('w'))?.[1] ?? 0),
      digest,
    };
  };
}
