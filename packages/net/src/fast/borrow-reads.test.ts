import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { createAuthority, readAll, serveTcp } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { acceptTls, adoptSocket, borrowReads, dialTcp, startTls, writeBorrowed } from '../index.ts';

test('borrowed reads follow what the stream had buffered, survive pauses, and end through the stream', async () => {
  const authority = await createAuthority();
  const credentials = await authority.issue();
  const sent = Buffer.alloc(2_000_000, 'a pattern of 23 letters');
  const server = await serveTcp(async (socket) => (await acceptTls(adoptSocket(socket), credentials)).end(sent));
  const secure = await startTls(await dialTcp(server), { host: 'localhost', ca: authority.ca });
  await once(secure, 'readable');

  const copies = [];
  const flow = borrowReads(secure, (bytes) => copies.push(Buffer.from(bytes)));
  const ended = once(secure, 'end');
  flow.pause();
  await setImmediate();
  const whilePaused = copies.length;
  await setImmediate();
  expect(copies).toHaveLength(whilePaused);
  flow.resume();
  await ended;
  expect(Buffer.concat(copies).equals(sent)).toBe(true);
});

test('borrowed bytes that queue behind an empty write are copied', async () => {
  const authority = await createAuthority();
  const credentials = await authority.issue();
  const server = await serveTcp(async (socket) => {
    const secure = await acceptTls(adoptSocket(socket), credentials);
    const borrowed = Buffer.from('lent');
    secure.write('');
    writeBorrowed(secure, borrowed);
    borrowed.fill('x');
    secure.end();
  });
  const secure = await startTls(await dialTcp(server), { host: 'localhost', ca: authority.ca });
  expect(String(await readAll(secure))).toBe('lent');
});
