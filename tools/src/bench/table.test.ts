import { expect, test } from 'vitest';
import { formatTable, replaceReport } from './table.ts';

function lineFor(target, ours, peer) {
  const samples = (values) => values.map((value) => ({ speed: value }));
  const figures = [{ name: 'speed', target }];
  const result = {
    work: 'bulk',
    peerName: 'other',
    variant: 'alone',
    figures,
    ours: samples(ours),
    peer: samples(peer),
  };
  return formatTable([result]).split('\n')[2];
}

test('a line gives medians, the spread and their ratio', () => {
  expect(lineFor({ atLeast: 1.2 }, [900, 3000, 1234], [100, 1000, 900, 1100])).toBe(
    '| bulk, alone | other | speed | 1,230 (900 to 3,000) | 950 (100 to 1,100) | 1.30x | ≥ 1.2x | held |',
  );
});

test.each([
  [{ atLeast: 1 }, 99.9, 100, '**short**'],
  [{ atLeast: 1 }, 100, 0, '**short**'],
  [{ atLeast: 1 }, undefined, 100, '**short**'],
  [{ atMost: 1.5 }, 150, 100, 'held'],
  [{ atMost: 1.5 }, 151, 100, '**short**'],
  [{ atMost: 1.5 }, 10, -1, '**short**'],
  [{ atLeast: 10, absolute: true }, 10, 100, 'held'],
  [{ atLeast: 10, absolute: true }, 9, 1, '**short**'],
  [{ atMost: 12, absolute: true }, 11, 1, 'held'],
  [{ atMost: 12, absolute: true }, 13, 100, '**short**'],
])('%o with %s against %s is %s', (target, ours, peer, verdict) => {
  expect(lineFor(target, [ours], [peer]).split(' | ').at(-1)).toBe(`${verdict} |`);
});

test('work with no peer has no ratio', () => {
  expect(lineFor({ atMost: 2, absolute: true }, [1], [])).toBe('| bulk, alone |  | speed | 1 |  |  | ≤ 2 | held |');
});

test('a new report replaces the old one and nothing else', () => {
  const page = (report) => `before\n<!-- bench:start -->\n${report}\n<!-- bench:end -->\nafter\n`;
  expect(replaceReport(page('old'), 'new $&')).toBe(page('new $&'));
  expect(() => replaceReport('no marks', 'new')).toThrow(/marks/);
});
