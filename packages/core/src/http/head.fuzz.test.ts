import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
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

test('a head may have a hundred fields, and one with more is refused before it ends', () => {
  const withFields = (count) => `GET / HTTP/1.1\r\n${'a:\r\n'.repeat(count)}`;
  expect(parseRequestHead(Buffer.from(`${withFields(100)}\r\n`)).length).toBe(418);
  expect(outcomeOf(() => parseRequestHead(Buffer.from(withFields(101))))).toEqual({ code: 'HTTP_HEAD_TOO_LARGE' });
});

test('a head that drips in is decoded once, but for its start', () => {
  const head = formatHead(`GET /${'a'.repeat(8000)} HTTP/1.1`, { A: 'b'.repeat(8000) });
  let decoded = 0;
  function toString(...args) {
    const text = Buffer.prototype.toString.apply(this, args);
    decoded += text.length;
    return text;
  }
  const prefixes = Array.from(head, (_, at) => Object.assign(head.subarray(0, at + 1), { toString }));
  expect(prefixes.findIndex((bytes) => parseRequestHead(bytes))).toBe(head.length - 1);
  expect(decoded).toBeGreaterThan(head.length);
  expect(decoded).toBeLessThan(40 * head.length);
});

test('a value that is kept does not keep the spaces around it', () => {
  setFlagsFromString('--expose-gc');
  const heapInUse = () => {
    runInNewContext('gc')();
    return process.memoryUsage().heapUsed;
  };
  const head = formatHead('POST / HTTP/1.1', { Id: 'a'.repeat(32).padEnd(16_000) });
  const before = heapInUse();
  const kept = Array.from({ length: 1000 }, () => parseRequestHead(head).value.headers.get('id'));
  expect((heapInUse() - before) / kept.length).toBeLessThan(4000);
  expect(kept[0]).toBe('a'.repeat(32));
});

test('a value cannot add a line', () => {
  expect(outcomeOf(() => formatHead('HTTP/1.1 200 OK', { A: 'b\r\nC: d' }))).toEqual({ code: 'HTTP_UNSAFE_TEXT' });
});

test('any request gives a value or a coded error', () => expectRobustParser(parseRequestHead, [request]));
test('any response gives a value or a coded error', () => expectRobustParser(parseResponseHead, [response]));
