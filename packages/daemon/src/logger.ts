import { fstatSync } from 'node:fs';
import type { Clock } from '@wayleave/core';
import { pino, type DestinationStream, type Logger } from 'pino';
import { LogLimiter } from './log-limiter.ts';
import { readableRecord } from './readable-record.ts';

const SYSLOG_PRIORITIES: Record<string, number> = { debug: 7, info: 6, warn: 4, error: 3 };

/** JSON lines on stderr, or readable text when that is a terminal. Records with a `code` are rate-limited by it. */
export function createLogger(role: string, level: string, clock: Clock): Logger {
  const limiter = new LogLimiter(clock, (kind, suppressed) => {
    log.warn({ kind, suppressed }, `${suppressed} more records of the kind ${kind} were not logged`);
  });
  const log: Logger = pino(
    {
      level,
      base: { role, pid: process.pid },
      formatters: { level: (label) => ({ level: label }) },
      hooks: {
        logMethod(args, write) {
          const { code } = (args[0] ?? {}) as { code?: unknown };
          if (typeof code !== 'string' || limiter.admits(code)) write.apply(this, args);
        },
      },
    },
    destination(),
  );
  return log;
}

/** A log reader that has gone away or stalled costs records, never service or memory. */
function stderr(): DestinationStream {
  const MAX_BACKLOG_BYTES = 1024 * 1024;
  const stream = process.stderr.on('error', () => {});
  return {
    write(line) {
      if (stream.writable && stream.writableLength < MAX_BACKLOG_BYTES) stream.write(line);
    },
  };
}

function destination(): DestinationStream {
  const stream = stderr();
  if (process.stderr.isTTY) {
    const inColour = process.stderr.hasColors();
    return { write: (line) => stream.write(readableRecord(line, inColour)) };
  }
  return isJournal() ? { write: (line) => stream.write(`<${priorityOf(line)}>${line}`) } : stream;
}

/** Children inherit the variable, so it counts only while it names this very stderr. */
function isJournal(): boolean {
  if (!process.env.JOURNAL_STREAM) return false;
  const { dev, ino } = fstatSync(process.stderr.fd, { bigint: true });
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

/** The syslog priority, which the journal takes off the front of a line. pino writes the level first. */
function priorityOf(line: string): number {
  return SYSLOG_PRIORITIES[/^\{"level":"(\w+)"/.exec(line)?.[1] ?? 'info'] ?? 3;
}
