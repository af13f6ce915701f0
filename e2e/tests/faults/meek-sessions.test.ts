import { readdirSync } from 'node:fs';
import { formatHead, parseResponseHead } from '@wayleave/core/http';
import { readMessage } from '@wayleave/net';
import { connectTo, echoServer } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { launch } from '../../src/faults/subject.ts';

const DESCRIPTORS = 128;

/** The status, or nothing if the server hangs up. */
async function openSession(socket, id) {
  socket.write(formatHead('POST / HTTP/1.1', { 'X-Session-Id': `session-${id}`, 'Content-Length': 0 }));
  return (await readMessage(socket, parseResponseHead).catch(() => undefined))?.status;
}

test("one connection's sessions leave the reserved descriptors alone, and give way to another client", async () => {
  const flags = ['--transport', 'meek', '--listen', '127.0.0.1:0', '--target', (await echoServer()).text];
  const role = await (await launch(['pt-server', ...flags])).successor(['prlimit', `--nofile=${DESCRIPTORS}`]);
  const from = (localAddress) => connectTo({ ...role.address(), localAddress });

  const greedy = await from('127.0.0.2');
  let opened = 0;
  while ((await openSession(greedy, opened)) === 200) opened++;
  expect(opened).toBeGreaterThan(DESCRIPTORS / 4);
  expect(readdirSync(`/proc/${role.child.pid}/fd`).length).toBeLessThan(DESCRIPTORS - 16);
  await role.logged({ code: 'OUT_OF_DESCRIPTORS' });

  for (const last of [3, 4, 5]) expect(await openSession(await from(`127.0.0.${last}`), `of-${last}`)).toBe(200);
  await role.logged({ code: 'CONNECTION_DISPLACED' });
  expect((await fetch(new URL('/healthz', role.adminUrl))).status).toBe(200);
});
