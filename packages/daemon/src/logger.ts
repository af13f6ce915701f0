import { printable, type Clock } from '@wayleave/core';
import { pino, type DestinationStream, type Logger } from 'pino';
import { LogLimiter } from './log-limiter.ts';

/** JSON lines on stderr, or readable text when that is a terminal. Records with a `code` are rate-limited by it. */
export async function createLogger(role: string, level: string, clock: Clock): Promise<Logger> {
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
    process.stderr.isTTY ? await terminal() : stderr(),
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

async function terminal(): Promise<DestinationStream> {
  const { prettyFactory } = await import('pino-pretty');
  const pretty = prettyFactory({
    ignore: 'pid,role',
    singleLine: true,
    translateTime: 'SYS:HH:MM:ss',
  });
  const destination = stderr();
  // Text from the network must not drive the terminal, whichever field it is in.
  const asText = (_key: string, value: unknown): unknown => (typeof value === 'string' ? printable(value) : value);
  return { write: (line) => destination.write(pretty(JSON.parse(line, asText))) };
}
