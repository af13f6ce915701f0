import { expect, test } from 'vitest';
import { explain, ProtocolError } from './errors.ts';

test('an explanation is one line, whatever a peer put in the message', () => {
  const error = new ProtocolError('X', 'no service "a\nb\u001b[2J"', { hop: 'jet://relay:1', hint: 'check the name' });
  expect(explain(error)).toBe('jet://relay:1: no service "a\\u000ab\\u001b[2J"; check the name');
});
