import { ProtocolError, UsageError, WayleaveError } from '@wayleave/core';
import { expect, test } from 'vitest';
import { exitCodeFor } from './exit-code.ts';

test.each([
  [64, new UsageError('BAD_VALUE', 'a wrong value')],
  [69, new WayleaveError('ECONNREFUSED', 'a dead target', { fault: 'network' })],
  [70, new TypeError('a bug')],
  [71, new WayleaveError('EADDRINUSE', 'a port in use', { fault: 'local' })],
  [73, new WayleaveError('STATE_UNWRITABLE', 'a full disk', { fault: 'local' })],
  [76, new ProtocolError('HTTP_MALFORMED', 'a broken peer')],
  [77, new WayleaveError('EACCES', 'a low port', { fault: 'local' })],
  [78, new UsageError('BAD_CONFIG', 'a wrong file')],
  [1, Object.assign(new UsageError('OWN', 'a code of its own'), { exitCode: 1 })],
])('%d is for %s', (code, error) => expect(exitCodeFor(error)).toBe(code));
