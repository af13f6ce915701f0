import { expect, test } from 'vitest';
import { ExitPolicy } from './exit-policy.ts';

test.each([
  [['reject *:25', 'accept *:*'], '8.8.8.8', 25, false],
  [['reject *:25', 'accept *:*'], '2606:4700::1', 26, true],
  [['accept *:*'], '127.0.0.1', 80, undefined],
  [['accept *:*'], '::ffff:10.0.0.1', 80, undefined],
  [['accept *:*'], '169.254.0.1', 80, undefined],
  [['accept private:80'], 'fd00::1', 80, true],
  [['ExitPolicy accept 127.0.0.1'], '127.0.0.1', 80, true],
  [['accept 10.0.0.0/255.255.0.0:1-9'], '10.0.9.9', 9, true],
  [['accept 10.0.0.0/255.255.0.0:1-9'], '10.1.0.0', 9, undefined],
  [['accept *4:*'], '2606:4700::1', 80, undefined],
  [['accept6 *:*'], '8.8.8.8', 80, undefined],
  [['reject6 [2606::]/16:*', 'accept *6:*'], '2606:4700::1', 80, false],
])('%j on %s port %i says %s', (rules, host, port, verdict) => {
  expect(new ExitPolicy(rules).verdict({ host, port })).toBe(verdict);
});

test.each(['allow *:80', 'accept example.test:80', 'accept *:9-1', 'accept *:70000', 'accept 10.0.0.0/255.0.255.0:*'])(
  '"%s" is refused',
  (rule) => expect(() => new ExitPolicy([rule])).toThrow(/is not an/),
);

test('a descriptor gets IPv4 rules in full and IPv6 as a list of ports', () => {
  const lines = new ExitPolicy(['reject *:25', 'accept 10.1.0.0/16:*', 'accept *:20-30']).descriptorLines();
  expect(lines.slice(0, 2)).toEqual(['reject *:25', 'accept 10.1.0.0/16:*']);
  expect(lines).toContain('reject 127.0.0.0/8:20-30');
  expect(lines.slice(-3)).toEqual(['accept *:20-30', 'reject *:*', 'ipv6-policy accept 20-24,26-30']);
});
