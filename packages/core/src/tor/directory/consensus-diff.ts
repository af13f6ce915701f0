// One consensus as changes to an earlier one, in a subset of ed's commands (dir-spec 4.5 and appendix E).
import { MAX_CONSENSUS_BYTES, signedPart, type Consensus } from './consensus.ts';
import { badDocument, digestOf, partsOf, type Steps } from './document.ts';

const FIRST_LINE = 'network-status-diff-version 1\n';
const NEWLINE = 0x0a;

type Base = Pick<Consensus, 'bytes' | 'digest'>;

export const isConsensusDiff = (bytes: Buffer): boolean =>
  bytes.toString('latin1', 0, FIRST_LINE.length) === FIRST_LINE;

function* wholeDigest(bytes: Buffer): Steps<string> {
  return (yield* digestOf('sha3-256', bytes)).toString('hex').toUpperCase();
}

/** The header, a relay's entry or the footer. */
interface Section {
  key: string;
  lines: string[];
  /** How many lines precede it. */
  at: number;
}

const linesOf = (bytes: Buffer): string[] => bytes.toString('latin1').split('\n').slice(0, -1);

function* sectionsOf(consensus: Buffer): Steps<{ sections: Section[]; lineCount: number; signatures: string[] }> {
  const signaturesAt = signedPart(consensus).lastIndexOf(NEWLINE) + 1;
  const sections: Section[] = [];
  let at = 0;
  for (const entry of partsOf(consensus.subarray(0, signaturesAt), 'r ')) {
    for (const part of partsOf(entry, 'directory-footer')) {
      const lines = linesOf(part);
      const [keyword = '', , identity = ''] = lines[0]?.split(' ') ?? [];
      sections.push({ key: keyword === 'r' ? identity : keyword, lines, at });
      at += lines.length;
    }
    yield;
  }
  return { sections, lineCount: at, signatures: linesOf(consensus.subarray(signaturesAt)) };
}

/** Replaces the lines after the first `start`, up to and with line `end`. */
interface Change {
  start: number;
  end: number;
  lines: string[];
}

function formatChange({ start, end, lines }: Change): string {
  const range = end > start + 1 ? `${start + 1},${end}` : end;
  if (lines.length === 0) return `${range}d\n`;
  return `${range}${start === end ? 'a' : 'c'}\n${lines.join('\n')}\n.\n`;
}

/** Relays are matched by identity and their lines by position, so the work grows only with the size. */
export function* makeConsensusDiff(from: Base, to: Base): Steps<Buffer> {
  const [old, fresh] = [yield* sectionsOf(from.bytes), yield* sectionsOf(to.bytes)];
  const oldByKey = new Map(old.sections.map((section) => [section.key, section]));
  const commands: string[] = [];
  let change: Change = { start: 0, end: 0, lines: [] };
  const keepFrom = (index: number): void => {
    if (index > change.start || change.lines.length > 0) commands.push(formatChange({ ...change, end: index }));
    change = { start: index + 1, end: index + 1, lines: [] };
  };
  for (const { key, lines } of fresh.sections) {
    const before = oldByKey.get(key);
    for (const [index, line] of lines.entries()) {
      if (before?.lines[index] === line && before.at + index >= change.start) keepFrom(before.at + index);
      else change.lines.push(line);
    }
    yield;
  }
  change.lines.push(...fresh.signatures);
  keepFrom(old.lineCount);
  // Signatures always go first, since a client may hold another set of them.
  const head = `${FIRST_LINE}hash ${from.digest} ${yield* wholeDigest(to.bytes)}\n${old.lineCount + 1},$d\n`;
  return Buffer.from(head + commands.reverse().join(''), 'latin1');
}

/** The result is as unverified as any download. */
export function* applyConsensusDiff(base: Base, diff: Buffer): Steps<Buffer> {
  const bad = (problem: string): Error => badDocument('the consensus diff', problem);
  const lineStarts = [0];
  for (let at = 0; (at = base.bytes.indexOf(NEWLINE, at) + 1) > 0;) if (lineStarts.push(at) % 256 === 0) yield;
  const lineCount = lineStarts.length - 1;

  let at = FIRST_LINE.length;
  const nextLine = (): string => {
    const end = diff.indexOf(NEWLINE, at);
    if (end < 0 || end - at > 200) throw bad('a command is malformed');
    const line = diff.toString('latin1', at, end);
    at = end + 1;
    return line;
  };
  const [, from, to] = /^HASH (\w{64}) (\w{64})$/.exec(nextLine().toUpperCase()) ?? [];
  if (from !== base.digest) throw bad('it starts from another consensus');

  const backwards: Buffer[] = [];
  let untouched = lineCount;
  for (let count = 0; at < diff.length; count++) {
    const [, first, last = first, action] = /^(\d{1,9})(?:,(\d{1,9}|\$))?([acd])$/.exec(nextLine()) ?? [];
    const [start, end] = [Number(first) - (action === 'a' ? 0 : 1), last === '$' ? lineCount : Number(last)];
    const isInOrder = start >= 0 && (action === 'a' ? start === end : start < end) && end <= untouched;
    if (!isInOrder || count > 2 * lineCount) throw bad('a command is malformed or out of order');
    backwards.push(base.bytes.subarray(lineStarts[end], lineStarts[untouched]));
    untouched = start;
    yield;
    if (action === 'd') continue;
    const blockEnd = diff.indexOf('\n.\n', at - 1) + 1;
    if (blockEnd <= at) throw bad('a block is empty or has no end');
    backwards.push(diff.subarray(at, blockEnd));
    at = blockEnd + 2;
  }
  backwards.push(base.bytes.subarray(0, lineStarts[untouched]));
  const result = Buffer.concat(backwards.reverse());
  if (result.length > MAX_CONSENSUS_BYTES || (yield* wholeDigest(result)) !== to)
    throw bad('its result has another digest');
  return result;
}
