import { afterAll, afterEach, beforeEach } from 'vitest';
import { enterTest, leaveScope } from './cleanup.ts';

// Whatever proxy or options the developer's shell has must not reach a test, except for the choice of data path.
for (const name of Object.keys(process.env)) {
  if (/^(https?|all|no)_proxy$|^(WAYLEAVE|TOR_PT)_(?!FAST_PATH$)/i.test(name)) delete process.env[name];
}

process.env.WAYLEAVE_SCRAMBLE_LOANS = '1';

let anyFailed = false;

beforeEach(enterTest);
afterEach(({ task }) => {
  const failed = task.result?.state === 'fail';
  anyFailed ||= failed;
  return leaveScope(failed);
});
afterAll(() => leaveScope(anyFailed));
