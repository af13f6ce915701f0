import type { Notice } from '@wayleave/core/internal/jet-session';
import { guardStep } from '@wayleave/net';
import type { Multiplexer } from '@wayleave/net/internal/multiplex';
import type { MeetOptions } from '../meeter.ts';
import { STEP_MS } from './hole.ts';

export function nextNotice<Type extends Notice['type']>(
  multiplexer: Multiplexer,
  type: Type,
  options: MeetOptions,
): Promise<Notice & { type: Type }> {
  return new Promise((resolve, reject) => {
    const stop = (): void => {
      unguard();
      multiplexer.off('notice', onNotice);
    };
    const onNotice = (notice: Notice): void => {
      if (notice.type !== type) return;
      stop();
      resolve(notice as Notice & { type: Type });
    };
    const unguard = guardStep('waiting for the other peer', { ...options, timeoutMs: STEP_MS }, (error) => {
      stop();
      reject(error);
    });
    multiplexer.on('notice', onNotice);
  });
}
