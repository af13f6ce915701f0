import { randomBytes } from 'node:crypto';
import { expectRobustDecoder, fuzzRuns, ManualClock, outcomeOf } from '@wayleave/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RelayCommand } from '../constants.ts';
import { CongestionWindow } from './congestion-window.ts';
import { grantCongestionControl, requestCongestionControl } from './negotiation.ts';
import { congestionParameters, MAX_WINDOW } from './parameters.ts';
import { XoffReceiver, XoffSender } from './xon-xoff.ts';

const usual = congestionParameters(new Map());

const NAMES = 'sendme_inc cwnd_init cwnd_min cwnd_max cwnd_inc cwnd_inc_rate cwnd_inc_pct_ss ss_max vegas_delta_exit';
const anyParameters = fc
  .array(fc.tuple(fc.constantFrom(...NAMES.split(' ')), fc.oneof(fc.integer(), fc.nat(300))))
  .map((entries) => congestionParameters(new Map(entries.map(([name, value]) => [`cc_${name}`, value]))));

test('whatever the consensus and the clock say, a window stays bounded, never wedges, and takes only true SENDMEs', () => {
  const steps = fc.array(
    fc.record({ cells: fc.nat(600), ms: fc.integer({ min: -100, max: 1e7 }), answers: fc.nat(30) }),
  );
  fc.assert(
    fc.property(anyParameters, steps, (parameters, bursts) => {
      const clock = new ManualClock();
      const [sender, receiver] = [new CongestionWindow(parameters, clock), new CongestionWindow(parameters, clock)];
      const layer = { digest: () => (layer.value ??= randomBytes(20)) };
      const sendmes = [];
      for (const { cells, ms, answers } of bursts) {
        for (let count = 0; count < cells && sender.room > 0; count++, layer.value = undefined) {
          sender.sent(layer);
          sendmes.push(...[receiver.received(layer)].filter(Boolean));
        }
        clock.advance(ms);
        for (const sendme of sendmes.splice(0, answers)) sender.acknowledge(sendme);
        expect(Number.isInteger(sender.room) && sender.room <= MAX_WINDOW).toBe(true);
        expect(sender.room + sendmes.length).toBeGreaterThan(0);
      }
      expect(outcomeOf(() => sender.acknowledge(sendmes[1] ?? Buffer.alloc(0)))).toEqual({
        code: sendmes.length > 0 ? 'TOR_FORGED_SENDME' : 'TOR_EARLY_SENDME',
      });
    }),
    fuzzRuns(),
  );
});

test("an exit's signals always pass a client's checks, and stop it exactly while too much is unread", () => {
  fc.assert(
    fc.property(fc.array(fc.record({ cells: fc.nat(400), isRead: fc.boolean() })), (steps) => {
      const [exit, client] = [new XoffSender(500), new XoffReceiver(usual, 'client', new ManualClock(), () => {})];
      let unread = 0;
      for (const { cells, isRead } of steps) {
        const sent = Math.min(cells, client.room());
        client.sent(sent, sent * 498);
        for (let count = 0; count < sent; count++) exit.received();
        unread += sent;
        for (const signal of [...exit.waiting(unread * 498), ...(isRead ? exit.drained() : [])]) client.take(signal);
        if (isRead) unread = 0;
        expect(client.room()).toBe(unread > 500 ? 0 : Infinity);
      }
    }),
    fuzzRuns(),
  );
});

test('the negotiation and XON take any bytes', () => {
  expectRobustDecoder((bytes) => grantCongestionControl(usual).read(bytes), [Buffer.of(2, 1, 0, 3, 2, 2, 6)]);
  expectRobustDecoder((bytes) => requestCongestionControl(usual).read(bytes), [Buffer.of(1, 2, 1, 31)]);
  const takeXon = (data) =>
    new XoffReceiver(usual, 'exit', new ManualClock(), () => {}).take({ command: RelayCommand.xon, data });
  expectRobustDecoder(takeXon, [Buffer.of(0, 0, 0, 1, 0)]);
});
