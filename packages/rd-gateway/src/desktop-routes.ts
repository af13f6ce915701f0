import { isValidHost, parseAddress, parseHostPort, UsageError, type Address } from '@wayleave/core';
import type { DaemonContext } from '@wayleave/daemon';
import { hopScheme, NO_TARGET, requireHostPort, type Dialer, type Route } from '@wayleave/net';
import { RDP_PORT, type Desktop } from './policy.ts';

export interface DesktopEntry {
  name: string;
  hops: string[];
  target: Address | undefined;
}

/** The value may hold a link, so it stays out of the error. */
function splitEntry(text: string, form: string): [name: string, value: string] {
  const [, name = '', value] = /^([^=]*?)\s*=\s*(\S.*)$/.exec(text.trim()) ?? [];
  if (value !== undefined && isValidHost(name)) return [name.toLowerCase().replace(/\.$/, ''), value];
  throw new UsageError('BAD_VALUE', `it is not ${form}`, { hint: "a desktop's name is written like a host's" });
}

/** The words of a route are hops, and the last may be the target. */
export function parseDesktop(text: string): DesktopEntry {
  const [name, route] = splitEntry(text, 'NAME=ROUTE');
  const hops = route.split(/\s+/);
  const last = hops.at(-1) ?? '';
  if (![undefined, 'tcp', 'unix'].includes(hopScheme(last))) return { name, hops, target: undefined };
  try {
    const target = /^\d+$|^unix:|\//.test(last) ? parseAddress(last) : parseHostPort(last, RDP_PORT);
    return { name, hops: hops.slice(0, -1), target };
  } catch {
    // The parser's own message quotes the word, which may be a mistyped link.
    throw new UsageError('BAD_ADDRESS', `the route of "${name}" ends in neither an address nor a link`, {
      hint: 'end it with HOST[:PORT], or with a whole link such as jet://...',
    });
  }
}

export function parseDesktopUsers(text: string): { name: string; users: string[] } {
  const [name, users] = splitEntry(text, 'NAME=USER,USER');
  return { name, users: users.split(',').map((user) => user.trim()) };
}

/** Opens desktops' routes. One that a reload leaves unchanged stays open, and so do the tunnels on it. */
export class DesktopRoutes {
  readonly #context: DaemonContext;
  readonly #open = new Map<string, { route: Route; dial: Dialer }>();

  constructor(context: DaemonContext) {
    this.#context = context;
  }

  async desktopsOf(
    entries: readonly DesktopEntry[],
    limits: readonly { name: string; users: string[] }[],
  ): Promise<Record<string, Desktop>> {
    const desktops = new Map<string, Desktop>();
    for (const { name, hops, target } of entries) {
      if (desktops.has(name)) throw new UsageError('BAD_VALUE', `the desktop "${name}" is given twice`);
      const { route, dial } = await this.#routeOver(hops);
      if (route.needsTarget && !target) requireHostPort(NO_TARGET);
      desktops.set(name, { dial, target });
    }
    for (const { name, users } of limits) {
      const desktop = desktops.get(name);
      if (!desktop) throw new UsageError('BAD_VALUE', `--desktop-users names "${name}", which is no --desktop`);
      desktop.users = [...(desktop.users ?? []), ...users];
    }
    return Object.fromEntries(desktops);
  }

  closeAllBut(entries: readonly DesktopEntry[]): void {
    const wanted = new Set(entries.map(({ hops }) => hops.join(' ')));
    for (const [key, { route }] of this.#open) {
      if (wanted.has(key)) continue;
      route.close();
      this.#open.delete(key);
    }
  }

  async #routeOver(hops: readonly string[]): Promise<{ route: Route; dial: Dialer }> {
    const key = hops.join(' ');
    let opened = this.#open.get(key);
    if (!opened) {
      const route = await this.#context.route(hops);
      this.#open.set(key, (opened = { route, dial: this.#context.sendProxy(route.dial) }));
    }
    return opened;
  }
}
