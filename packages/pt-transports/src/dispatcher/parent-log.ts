import type { Clock } from '@wayleave/core';
import { LogLimiter } from '@wayleave/daemon';
import type { Logger } from '@wayleave/net';
import type { Parent } from './parent.ts';

const LEVELS = ['debug', 'info', 'warn', 'error'] as const;

type Level = (typeof LEVELS)[number];

/** Sends records to the parent as well, as LOG lines. Those are what shows in tor's own log. */
export function withParentLog(log: Logger, parent: Parent, least: Level | 'none', clock: Clock): Logger {
  if (least === 'none') return log;
  const threshold = LEVELS.indexOf(least);
  const tell = (level: Level, MESSAGE: string): void => {
    parent.tell({ keyword: 'LOG', fields: { SEVERITY: level === 'warn' ? 'warning' : level, MESSAGE } });
  };
  const limiter = new LogLimiter(clock, (level, count) => tell(level as Level, `${count} more lines were left out`));

  function copying(own: Logger): Logger {
    const method =
      (level: Level) =>
      (first: object | string, message: string = '') => {
        if (typeof first === 'string') own[level](first);
        else own[level](first, message);
        const wanted = LEVELS.indexOf(level) >= threshold;
        if (wanted && limiter.admits(level)) tell(level, typeof first === 'string' ? first : message);
      };
    const [debug, info, warn, error] = [method('debug'), method('info'), method('warn'), method('error')];
    return { debug, info, warn, error, child: (fields) => copying(own.child(fields)) };
  }
  return copying(log);
}
