import { EventEmitter, once } from 'node:events';
import { silentLogger } from '@wayleave/net';
import { ManualClock, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { ServicePuncher } from './service-puncher.ts';

/** No test here sends "punch-start", so it is never dialled. */
const CLIENT = { host: '11.0.2.2', port: 4000 };

/** A relay that answers every request with these fields. */
async function setUp(fields = '') {
  const clock = new ManualClock();
  const requests = [];
  const address = await serveTcp((socket) =>
    socket.once('data', (request) => {
      requests.push(String(request));
      socket.end(`HTTP/1.1 200 OK\r\n${fields}\r\n`);
    }),
  );
  const front = { relay: { transport: 'ws', address, prefix: '/a' }, headers: { 'X-Key': 'k' } };
  return { clock, requests, puncher: new ServicePuncher({ way: { front }, log: silentLogger, clock }) };
}

class FakeSession extends EventEmitter {
  sent = [];

  notify(notice) {
    this.sent.push(notice);
    this.emit('sent');
  }
}

const DECLINED = [{ type: 'punch-answer' }];

async function answersTo(puncher, address) {
  const session = new FakeSession();
  await puncher.answer(session, address);
  return session.sent;
}

test('an offer of a private address is declined before anything is dialled', async () => {
  const { puncher, requests } = await setUp();
  expect(await answersTo(puncher, { host: '127.0.0.1', port: (await serveTcp(() => {})).port })).toEqual(DECLINED);
  expect(requests).toEqual([]);
});

test.each(['', 'Jet-Seen: 10.0.0.1:4000\r\n'])(
  'it declines if the relay tells no public address (%#)',
  async (seen) => {
    const { puncher, requests } = await setUp(seen);
    expect(await answersTo(puncher, CLIENT)).toEqual(DECLINED);
    expect(requests).toEqual([expect.stringMatching(/^GET \/a\/jet\/health .*X-Key: k\r\n/s)]);
  },
);

test('a session has one try at a time, which ends with it', async () => {
  const { puncher, requests } = await setUp('Jet-Seen: 11.0.1.2:5000\r\n');
  const session = new FakeSession();
  const first = puncher.answer(session, CLIENT);
  await once(session, 'sent');
  await puncher.answer(session, CLIENT);
  session.emit('closed', new Error('over'));
  await first;
  expect(session.sent).toEqual([{ type: 'punch-answer', address: { host: '11.0.1.2', port: 5000 } }]);
  expect([requests.length, session.eventNames()]).toEqual([1, []]);
});

test('all sessions together get 60 tries a minute', async () => {
  const { puncher, requests, clock } = await setUp();
  for (let offers = 0; offers < 70; offers++) await answersTo(puncher, CLIENT);
  expect(requests).toHaveLength(60);
  clock.advance(60_000);
  await answersTo(puncher, CLIENT);
  expect(requests).toHaveLength(61);
});
