import { randomBytes } from 'node:crypto';
import { fuzzRuns, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CircuitWindow, StreamWindow } from './windows.ts';

const bursts = fc.array(fc.record({ cells: fc.nat(400), acknowledge: fc.nat(12) }));

test("a circuit's window takes exactly the SENDMEs that its receiver makes, in their order", () => {
  fc.assert(
    fc.property(bursts, (steps) => {
      const [sender, receiver, sendmes] = [new CircuitWindow(), new CircuitWindow(), []];
      let inFlight = 0;
      for (const { cells, acknowledge } of steps) {
        for (let count = 0; count < cells && sender.room > 0; count++, inFlight++) {
          let value;
          const layer = { digest: () => (value ??= randomBytes(20)) };
          sender.sent(layer);
          sendmes.push(...[receiver.received(layer)].filter(Boolean));
        }
        for (const sendme of sendmes.splice(0, acknowledge)) {
          sender.acknowledge(sendme);
          inFlight -= 100;
        }
        expect(sender.room).toBe(1000 - inFlight);
      }
      const outOfTurn = sendmes[1] ?? Buffer.alloc(0);
      expect(outcomeOf(() => sender.acknowledge(outOfTurn))).toEqual({
        code: sendmes.length > 0 ? 'TOR_FORGED_SENDME' : 'TOR_EARLY_SENDME',
      });
    }),
    fuzzRuns(),
  );
});

test.each([500, 2000])(
  "a stream's window never lets more than %i cells go unread, and never stalls a reader",
  (size) => {
    fc.assert(
      fc.property(bursts, (steps) => {
        const [sender, receiver] = [new StreamWindow(), new StreamWindow()];
        if (size > 500) for (const window of [sender, receiver]) window.widen();
        for (const { cells, acknowledge } of steps) {
          for (let count = 0; count < cells && sender.room > 0; count++, sender.room--) receiver.received();
          if (acknowledge % 2 === 0) continue;
          for (let due = receiver.consumed(); due > 0; due--) sender.acknowledge();
          expect(sender.room).toBeGreaterThan(0.9 * size);
          expect(outcomeOf(() => sender.acknowledge())).toEqual({ code: 'TOR_EARLY_SENDME' });
        }
        for (; sender.room > 0; sender.room--) receiver.received();
        expect(outcomeOf(() => receiver.received())).toEqual({ code: 'TOR_WINDOW_OVERRUN' });
      }),
      fuzzRuns(),
    );
  },
);
