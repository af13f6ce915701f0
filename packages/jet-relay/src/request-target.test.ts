import { expect, test } from 'vitest';
import { splitTarget } from './request-target.ts';

test.each([
  ['/jet/serve/demo?token=/jet/test/', '', '/jet/serve/demo'],
  ['/jet/jet/serve/demo', '/jet', '/jet/serve/demo'],
  ['http://site.test/a/b/jet/health', '/a/b', '/jet/health'],
  ['/health', '', '/health'],
])('%s is the prefix "%s" and the path %s', (target, prefix, path) => {
  expect(splitTarget(target)).toEqual({ prefix, path });
});
