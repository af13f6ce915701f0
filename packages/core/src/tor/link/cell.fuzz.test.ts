import { expectRobustParser, fuzzRuns, inAnySplit, mutationsOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cellParser, encodeCell, fixedCellLength, readCells, writeCells } from './cell.ts';

const payload = (seed, length = 509) => Buffer.from(Array.from({ length }, (_, index) => seed + index));
const shown = ({ circuitId, command, payload: bytes }) => `${circuitId} ${command} ${bytes.toString('hex')}`;

describe.each([1, 2, 3, 4, 5])('on link version %i', (version) => {
  const cells = [
    [3, 5],
    [3, 5],
    [3, 6],
    [9, 6],
    [7, 0],
    [128, 0],
    [4, 5],
    [3, 5],
  ].map(([command, circuitId], seed) => {
    return encodeCell(version, { command, payload: payload(seed, command % 121 === 7 ? 6 : 509) }, circuitId);
  });

  test('the parser of one cell is robust', () => expectRobustParser(cellParser(version), cells));

  test('reading in batches, in any split, finds what reading cell by cell finds', () => {
    fc.assert(
      fc.property(inAnySplit(mutationsOf([Buffer.concat(cells)])), fc.boolean(), (chunks, goOn) => {
        const expected = [];
        for (let rest = Buffer.concat(chunks), parsed; (parsed = cellParser(version)(rest));) {
          expected.push(shown(parsed.value));
          rest = rest.subarray(parsed.length);
        }
        const found = [];
        const sink = {
          relay(circuitId, payloads, early) {
            for (let at = 0; at < payloads.length; at += 509) {
              found.push(shown({ circuitId, command: early ? 9 : 3, payload: payloads.subarray(at, at + 509) }));
            }
          },
          cell: (cell) => found.push(shown(cell)) && goOn,
        };
        let rest = Buffer.alloc(0);
        for (const chunk of chunks) {
          rest = Buffer.concat([rest, chunk]);
          for (let used; (used = readCells(version, rest, sink)) > 0;) rest = rest.subarray(used);
        }
        expect(found).toEqual(expected);
      }),
      fuzzRuns(),
    );
  });

  test('writing in a batch gives what writing cell by cell gives', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 150 }), fc.nat(0xffff), fc.nat(9), (count, circuitId, offset) => {
        const payloads = Array.from({ length: count }, (_, seed) => payload(seed));
        const out = Buffer.alloc(offset + count * fixedCellLength(version));
        const end = writeCells(version, { circuitId, command: 3, payload: Buffer.concat(payloads) }, out, offset);
        const expected = payloads.map((each) => encodeCell(version, { command: 3, payload: each }, circuitId));
        expect(out.subarray(offset, end).equals(Buffer.concat(expected))).toBe(true);
      }),
      fuzzRuns(30),
    );
  });
});
