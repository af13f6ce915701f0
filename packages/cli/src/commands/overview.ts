import type { Command, Example } from '@wayleave/daemon';
import { formatExamples, formatTerms, wrap } from '@wayleave/daemon/internal/text';

export const FIRST_EXAMPLES: readonly Example[] = [
  ['See every protocol at work, on this machine alone', 'wayleave up'],
  ['Run a relay where both sides can reach it', 'wayleave jet-relay --listen ws://127.0.0.1:7171'],
  ['Offer a service through it; this prints a link', 'wayleave expose 127.0.0.1:8000 --relay ws://127.0.0.1:7171'],
  ['Reach that service on a local port', 'wayleave connect "$LINK" --listen 2222'],
];

/** The first purpose that fits a command lists it. */
const PURPOSES: readonly (readonly [heading: string, names: RegExp])[] = [
  ['Reach a service', /^(connect|probe)$/],
  ['Offer a service from behind NAT (JET)', /^(expose|jet-.*)$/],
  ["Keep clients' addresses behind a load balancer (PROXY protocol)", /^proxyproto$/],
  ['Get through a filtering network (Pluggable Transports)', /^pt(-|$)/],
  ['Get through a firewall that passes only HTTP (RPC over HTTP)', /^rpch-/],
  ['Reach a desktop with a stock RDP client (Remote Desktop Gateway)', /^rdp?-/],
  ['Hide who talks to whom (Tor)', /^tor-/],
  ['Set up, run and watch', /./],
];

const SUMMARY_COLUMN = 17;

/** What `wayleave --help` prints. */
export function formatOverview(commands: readonly Command[], width: number): string {
  const groups = PURPOSES.map((purpose) => {
    const members = commands.filter(({ name }) => PURPOSES.find(([, names]) => names.test(name)) === purpose);
    const terms = members.map(({ name, summary }) => [name, summary] as const);
    return `${wrap(`${purpose[0]}:`, width)}\n${formatTerms(terms, SUMMARY_COLUMN, width)}`;
  });
  const parts = [
    wrap('Wayleave gets a connection to a service across NAT, load balancers and firewalls.', width),
    formatExamples(FIRST_EXAMPLES, width),
    'Usage: wayleave COMMAND [OPTIONS]',
    ...groups,
    wrap('"wayleave COMMAND --help" shows a command\'s examples and options.', width),
  ];
  return `${parts.join('\n\n')}\n`;
}
