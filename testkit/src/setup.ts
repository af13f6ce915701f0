import { afterAll, afterEach, beforeEach } from 'vitest';
import { enterTest, leaveScope } from './cleanup.ts';

// Whatever proxy or options the developer's shell has must not reach a test.
for (const name of Object.keys(process.env)) {
  if (/^(https?|all|no)_proxy$|^(WAYLEAVE|TOR_PT)_/i.test(name)) delete process.env[name];
}

let anyFailed = false;

beforeEach(enterTest);
afterEach(({ task }) => {
  const failed = task.result?.state === 'fail';
  anyFailed ||= failed;
  return leaveScope(failed);
});
afterAll(() => leaveScope(anyFailed));
