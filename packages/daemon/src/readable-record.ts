import { printable } from '@wayleave/core';

interface LogRecord {
  level: string;
  time: number;
  msg?: string;
  stack?: string;
  [field: string]: unknown;
}

const LABELS: Record<string, [word: string, colour: number] | undefined> = {
  debug: ['debug', 2],
  warn: ['warning', 33],
  error: ['error', 31],
};

/** Fields for programs, and those that the message already holds. */
const UNSHOWN = new Set(['pid', 'role', 'from', 'dataPath', 'pump']);

/** A JSON log line as a person reads it. Text from the network cannot drive the terminal, whichever field it is in. */
export function readableRecord(line: string, inColour: boolean): string {
  const { level, time, msg = '', stack, ...fields } = JSON.parse(line) as LogRecord;
  const paint = (colour: number, text: string): string => (inColour ? `\x1b[${colour}m${text}\x1b[0m` : text);
  const label = LABELS[level];
  const details = Object.entries(fields)
    .filter(([name, value]) => !UNSHOWN.has(name) && asText(value) !== '')
    .map(([name, value]) => printable(`${name}=${asText(value)}`));
  const words = [
    paint(2, new Date(time).toTimeString().slice(0, 8)),
    ...(label ? [paint(label[1], `${label[0]}:`)] : []),
    printable(msg),
    ...(details.length > 0 ? [paint(2, `(${details.join(' ')})`)] : []),
  ];
  const frames = stack?.split('\n').map((frame) => `  ${printable(frame)}\n`) ?? [];
  return `${words.join(' ')}\n${frames.join('')}`;
}

function asText(value: unknown): string {
  if (Array.isArray(value)) return value.map(asText).join(',');
  return typeof value === 'string' ? value : JSON.stringify(value);
}
