// Which way a client's bytes go, worked out from what each role listens on and what it is told to dial.
import type { RoleReport } from '../control/survey.ts';

/** A role, or an address that no role here listens on. */
export interface Stop {
  title: string;
  /** Absent for an address. */
  role?: RoleReport;
  caption: string;
}

/** From one stop to the next, on the path of the role `of`. */
export interface Leg {
  from: Stop;
  to: Stop;
  of: RoleReport;
}

export const SERVICE = 'service';
const MAX_PLACES = 8;

export function atMostAFew(titles: readonly string[]): readonly string[] {
  if (titles.length <= MAX_PLACES) return titles;
  return [...titles.slice(0, MAX_PLACES - 1), `${titles.length - MAX_PLACES + 1} more`];
}

const isHop = (target: string): boolean => target.includes('://');
const withoutScheme = (url: string): string => url.replace(/^[\w-]+(:\/\/|\+)/, '');
const portOf = (url: string): string => /:(\d+)$/.exec(url)?.[1] ?? (/^\w+s:/.test(url) ? '443' : '80');

export function flowOf(roles: readonly RoleReport[]): { stops: Stop[]; legs: Leg[] } {
  const ofRoles = roles.map((role) => ({ title: role.name, caption: role.command, role }));
  const places = new Map<string, Stop>();
  const usedBy = ({ uses = [] }: RoleReport) => uses.flatMap((name) => ofRoles.filter(({ title }) => title === name));

  function stopAt(target: string, dialler: RoleReport, caption: string): Stop {
    const address = withoutScheme(target);
    const found =
      ofRoles.find(({ role }) => role.addresses?.some((url) => withoutScheme(url) === address)) ??
      // A role that listens on every address is dialled by a public name.
      usedBy(dialler).find(({ role }) =>
        role.addresses?.some((url) => /\/(0\.0\.0\.0|\[::\]):/.test(url) && portOf(url) === portOf(target)),
      );
    if (found) return found;
    const place = places.get(address) ?? { title: target, caption };
    places.set(address, place);
    return place;
  }

  /** For a role that has never answered, or dials one: its references come in the order of its route. */
  function guessedPathOf(self: Stop, role: RoleReport): Stop[][] {
    const used = usedBy(role);
    if (role.command === 'expose') return [used.filter(({ caption }) => caption === 'jet-relay'), [self]];
    const steps = used.flatMap((stop): Stop[][] => {
      if (stop.caption === 'expose') return guessedPathOf(stop, stop.role);
      if (stop.caption === 'rpch-inproxy')
        return [[stop, ...used.filter(({ caption }) => caption === 'rpch-outproxy')]];
      return stop.caption === 'rpch-outproxy' ? [] : [[stop]];
    });
    return [[self], ...steps];
  }

  /** The stops in order. Those of one step stand side by side. */
  function pathOf(self: Stop, role: RoleReport): Stop[][] {
    const used = (command: string): Stop[] => usedBy(role).filter(({ caption }) => caption === command);
    // A relay's streams come to it from both sides. What it dials is its store.
    if (role.command === 'jet-relay') return [[self]];
    if (!role.targets || usedBy(role).some((stop) => !stop.role.targets)) return guessedPathOf(self, role);

    const ends = (): Stop[] =>
      atMostAFew((role.targets ?? []).filter((target) => !isHop(target))).map((target) =>
        stopAt(target, role, SERVICE),
      );
    const hops = role.targets.filter(isHop);
    // It dials the relay, but clients come the other way.
    if (role.command === 'expose') {
      return [
        ...hops.toReversed().map((hop, index) => [stopAt(hop, role, index === 0 ? 'relay' : 'hop')]),
        [self],
        ends(),
      ];
    }

    const exposers = used('expose');
    const steps = hops.flatMap((hop) => {
      const stop = stopAt(hop, role, 'hop');
      if (hop.startsWith('jet')) return [[stop], exposers.splice(0, 1)];
      if (stop.caption === 'rpch-outproxy') return [];
      const halves = stop.caption === 'rpch-inproxy' ? [stop, ...used('rpch-outproxy')] : [stop];
      return hop.startsWith('rpch') ? [halves, used('rpch-server').slice(0, 1)] : [halves];
    });
    return [[self], ...steps, ends()];
  }

  const legs = ofRoles.flatMap((self) => {
    const path = pathOf(self, self.role).filter((step) => step.length > 0);
    return path.flatMap((step, index) => {
      return step.flatMap((from) =>
        (path[index + 1] ?? []).filter((to) => to !== from).map((to) => ({ from, to, of: self.role })),
      );
    });
  });
  return { stops: [...ofRoles, ...places.values()], legs };
}
