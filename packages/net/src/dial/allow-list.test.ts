import { expect, test } from 'vitest';
import { AllowList, restrictTo } from '../index.ts';

const NAMES = {
  'inside.test': ['10.0.0.5'],
  'sneaky.test': ['127.0.0.1'],
  'mapped.test': ['::ffff:127.0.0.1'],
  'both.test': ['127.0.0.1', '10.0.0.6'],
};

/** What would have been dialled. Nothing is: the dialer below only records. */
async function verdict(rules, host, port = 80) {
  const lookups = [];
  const resolve = async (name) => (lookups.push(name), NAMES[name] ?? []);
  const dial = restrictTo(new AllowList(rules), resolve)(async (target) => target.host);
  return { outcome: await dial({ host, port }).catch((error) => error.code), lookups };
}

test.each([
  [[], '10.0.0.5', 'TARGET_FORBIDDEN'],
  [['10.0.0.0/24:80'], '10.0.0.5', '10.0.0.5'],
  [['10.0.0.0/24:81-90'], '10.0.0.5', 'TARGET_FORBIDDEN'],
  [['10.0.0.0/24:*'], '::ffff:a00:5', '10.0.0.5'],
  [['10.0.0.0/24:80'], 'inside.test', '10.0.0.5'],
  [['10.0.0.0/24:80'], 'sneaky.test', 'TARGET_FORBIDDEN'],
  [['10.0.0.0/24:80'], 'both.test', '10.0.0.6'],
  [['[::]/0:80'], 'mapped.test', 'TARGET_FORBIDDEN'],
  [['[::]/0:80'], '::ffff:127.0.0.1', 'TARGET_FORBIDDEN'],
  [['[2001:db8::1]:80'], '2001:DB8:0::1', '2001:db8::1'],
  [['Named.test:80'], 'named.test.', 'named.test.'],
  [['*:80'], '0.0.0.0', 'TARGET_FORBIDDEN'],
])('with %j, %s gives %s', async (rules, host, outcome) => {
  expect((await verdict(rules, host)).outcome).toBe(outcome);
});

test.each(['0x7f.1', '2130706433', '0177.0.0.1', '127.1', '127.0.0.1.', 'a b', 'a.test\0'])(
  '%j never reaches a resolver',
  async (host) => {
    expect(await verdict(['*:*'], host)).toEqual({ outcome: 'TARGET_FORBIDDEN', lookups: [] });
  },
);

test('a name is not looked up when no address could pass', async () => {
  expect((await verdict(['10.0.0.0/24:443'], 'inside.test')).lookups).toEqual([]);
});

test.each(['10.0.0.1', '10.0.0.1:90-80', '10.0.0.1:65536', '10.0.0.0/33:80', '0x7f.1:80'])(
  'the rule %s is refused',
  (rule) => {
    expect(() => new AllowList([rule])).toThrow(expect.objectContaining({ fault: 'user' }));
  },
);
