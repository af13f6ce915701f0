import { flagName, variableName, type Environment, type ReadyMessage } from '@wayleave/daemon';
import type { RolePlan } from './plan.ts';

export type OptionTexts = ReadonlyMap<string, readonly string[]>;

// The supervisor's own options, and its own ties to systemd.
const NOT_INHERITED =
  /^(WAYLEAVE_(?!(SPLICE|FAST_PATH|SCRAMBLE_LOANS)$)|LISTEN_|WATCHDOG_|NOTIFY_SOCKET$|STATE_DIRECTORY$)/;

/** Options travel as variables, because anyone on the machine can read a command line. */
export function roleEnvironment(inherited: Environment, options: OptionTexts): Environment {
  return Object.fromEntries([
    ...Object.entries(inherited).filter(([name]) => !NOT_INHERITED.test(name)),
    ...loopbackExemption(inherited),
    ...[...options].map(([key, texts]) => [variableName(key), texts.join('\n')] as const),
  ]);
}

/** Roles reach each other on loopback, which a company's proxy would take for its own. */
function loopbackExemption(inherited: Environment): [string, string][] {
  const exempt = [inherited.no_proxy || inherited.NO_PROXY, 'localhost,127.0.0.0/8,::1'].filter(Boolean).join();
  return ['no_proxy', 'NO_PROXY'].map((name) => [name, exempt]);
}

/** Rewords a role's complaint about one of those variables as one about the key in the file. */
export function inFileTerms(message: string, { schema, where, command }: RolePlan): string {
  const complaint = message.replace(`wayleave ${command}: `, '');
  const key = Object.keys(schema).find((each) => complaint.startsWith(`${variableName(each)}:`));
  return key ? complaint.replace(variableName(key), `${where}.${flagName(key)}`) : `${where}: ${complaint}`;
}

/** The same options with each port 0 replaced by the port it became, so that a restart is invisible to others. */
export function withPinnedPorts(options: OptionTexts, { schema }: RolePlan, ready: ReadyMessage): OptionTexts {
  const pinned = new Map(options);
  const listening = Object.keys(schema).filter((key) => options.has(key) && schema[key]?.spec.valueName === 'ADDR');
  const lists = listening.map((key) => [key, options.get(key)?.flatMap((text) => text.split(',')) ?? []] as const);
  const bound = [...ready.endpoints];
  if (lists.flatMap(([, texts]) => texts).length === bound.length) {
    for (const [key, texts] of lists)
      pinned.set(
        key,
        texts.map((text) => withPort(text, bound.shift())),
      );
  }
  if (ready.admin) pinned.set('admin', [ready.admin.url]);
  return pinned;
}

function withPort(text: string, endpoint: ReadyMessage['admin']): string {
  return endpoint && 'port' in endpoint.address
    ? text.trim().replace(/(?<=^|:)0(?=\/?$)/, String(endpoint.address.port))
    : text;
}
