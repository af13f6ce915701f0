// Subprotocol lists (section 9), such as "Link=3-5 Relay=2,4".
import { malformed } from '../wire.ts';

/** Versions by subprotocol name. */
export type Subprotocols = ReadonlyMap<string, readonly number[]>;

const MAX_VERSION = 63;

export function parseSubprotocols(text: string): Subprotocols {
  const entries = text.split(' ').filter(Boolean);
  return new Map(
    entries.map((entry) => {
      const [, name, ranges = ''] = /^([\w-]+)=([\d,-]*)$/.exec(entry) ?? [];
      if (name === undefined) throw malformed('the subprotocol list');
      return [name, [...new Set(ranges.split(',').filter(Boolean).flatMap(versionsIn))]];
    }),
  );
}

function versionsIn(range: string): number[] {
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  const [low, high] = [Number(first), Number(last)];
  if (!(low <= high && high <= MAX_VERSION)) throw malformed('the subprotocol list');
  return Array.from({ length: high - low + 1 }, (_, index) => low + index);
}

export function formatSubprotocols(protocols: Subprotocols): string {
  const entries = [...protocols].map(([name, versions]) => `${name}=${formatRanges(versions)}`);
  return entries.sort().join(' ');
}

/** Numbers as "1-3,5". */
export function formatRanges(numbers: readonly number[]): string {
  const ranges: { low: number; high: number }[] = [];
  for (const number of numbers.toSorted((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last && number <= last.high + 1) last.high = number;
    else ranges.push({ low: number, high: number });
  }
  return ranges.map(({ low, high }) => (low === high ? low : `${low}-${high}`)).join(',');
}

/** What `wanted` lists and `supported` does not. */
export function missingSubprotocols(supported: Subprotocols, wanted: Subprotocols): Subprotocols {
  const entries = [...wanted].map(([name, versions]) => {
    return [name, versions.filter((version) => !supported.get(name)?.includes(version))] as const;
  });
  return new Map(entries.filter(([, versions]) => versions.length > 0));
}
