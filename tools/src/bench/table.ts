import type { Figure, Sample } from './row.ts';

export interface Result {
  work: string;
  peerName: string;
  variant: string;
  figures: readonly Figure[];
  ours: readonly Sample[];
  peer: readonly Sample[];
}

const HEAD = ['Work', 'Peer', 'Figure', 'Wayleave', "Peer's", 'Ratio', 'Target', 'Verdict'];

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

export const digits = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

function spread(values: readonly number[]): string {
  const range = values.length > 1 ? ` (${digits(Math.min(...values))} to ${digits(Math.max(...values))})` : '';
  return `${digits(median(values))}${range}`;
}

function judge({ target }: Figure, ours: number, peer: number): [target: string, verdict: string] {
  if (!target) return ['', ''];
  const verdict = (held: boolean): string => (held ? 'held' : '**short**');
  if ('atLeast' in target && target.absolute) return [`≥ ${target.atLeast}`, verdict(ours >= target.atLeast)];
  if ('atLeast' in target) return [`≥ ${target.atLeast}x`, verdict(peer > 0 && ours / peer >= target.atLeast)];
  if (target.absolute) return [`≤ ${target.atMost}`, verdict(ours <= target.atMost)];
  return [`≤ ${digits(target.atMost)}x`, verdict(peer > 0 && ours / peer <= target.atMost)];
}

/** A line for each figure: medians, with the lowest and highest round in brackets. */
export function formatTable(results: readonly Result[]): string {
  const lines = results.flatMap((result) =>
    result.figures.map((figure, index) => {
      const valuesOf = (samples: readonly Sample[]): number[] => samples.map((sample) => sample[figure.name] ?? NaN);
      const [ours, peer] = [valuesOf(result.ours), valuesOf(result.peer)];
      const names =
        index === 0 ? [`${result.work}, ${result.variant}`, peer.length > 0 ? result.peerName : ''] : ['', ''];
      const ratio = `${(median(ours) / median(peer)).toFixed(2)}x`;
      const compared = peer.length > 0 ? [spread(peer), ratio] : ['', ''];
      return [...names, figure.name, spread(ours), ...compared, ...judge(figure, median(ours), median(peer))];
    }),
  );
  return markdownTable(HEAD, lines);
}

export function markdownTable(head: readonly string[], lines: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Puts a report between the two marks in a page, in place of the one that was there. */
export function replaceReport(page: string, report: string, name = 'bench'): string {
  const [opening, closing] = [`<!-- ${name}:start -->`, `<!-- ${name}:end -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`the page lacks the marks ${opening} and ${closing}`);
  return `${page.slice(0, start)}${opening}\n${report}\n${page.slice(end)}`;
}
