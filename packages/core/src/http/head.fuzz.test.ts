import { expectRobustParser, outcomeOf } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { formatHead, parseRequestHead, parseResponseHead } from './head.ts';

const request = formatHead('RPC_IN_DATA /a?b:1 HTTP/1.0', { Host: 'h', Pragma: ['x', 'y'], Absent: undefined });
const response = Buffer.from('HTTP/1.1 200\nA:  b \n\n');

test('a head is read up to its blank line, and no further', () => {
  expect(parseRequestHead(Buffer.concat([request, Buffer.from('body')]))).toEqual({
    length: request.length,
    value: {
      method: 'RPC_IN_DATA',
      target: '/a?b:1',
      version: '1.0',
      headers: new Map([
        ['host', 'h'],
        ['pragma', 'x, y'],
      ]),
    },
  });
  expect(parseResponseHead(response).value).toEqual({
    version: '1.1',
    status: 200,
    reason: '',
    headers: new Map([['a', 'b']]),
  });
});

test.each([
  ['\x16\x03', 'HTTP_MALFORMED'],
  ['GET /\r\n', 'HTTP_MALFORMED'],
  ['GET / HTTP/1.1\r\nA : b\r\n\r\n', 'HTTP_MALFORMED'],
  ['GET / HTTP/1.1\r\nA: b\rc\r\n\r\n', 'HTTP_MALFORMED'],
  [`GET / HTTP/1.1\r\nA: ${'b'.repeat(20_000)}`, 'HTTP_HEAD_TOO_LARGE'],
])('bad request %# is refused', (text, code) => {
  expect(outcomeOf(() => parseRequestHead(Buffer.from(text, 'latin1')))).toEqual({ code });
});

test('a value cannot add a line', () => {
  expect(outcomeOf(() => formatHead('HTTP/1.1 200 OK', { A: 'b\r\nC: d' }))).toEqual({ code: 'HTTP_UNSAFE_TEXT' });
});

test('any request gives a value or a coded error', () => expectRobustParser(parseRequestHead, [request]));
test('any response gives a value or a coded error', () => expectRobustParser(parseResponseHead, [response]));
