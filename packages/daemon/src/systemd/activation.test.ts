import { formatEndpoint } from '@wayleave/net';
import { expect, test } from 'vitest';
import { option, type Schema } from '../options/option.ts';
import { resolveOptions } from '../options/resolve-options.ts';
import { daemonOptions } from '../shared-options.ts';
import { inheritedSockets, withInheritedSockets } from './activation.ts';

const listening = { listen: option.listen(['tcp', 'tls', 'ws', 'udp']), socks: option.listen(['socks5']) };

async function placed(line: string, sockets: object[], own: Schema = listening) {
  const schema = { ...own, ...daemonOptions };
  const values = await resolveOptions(schema, { argv: line.split(' ').filter(Boolean), env: {} });
  const numbered = sockets.map((socket, index) => ({ fd: 3 + index, name: 'wayleave.socket', ...socket }));
  const endpoints = Object.entries(withInheritedSockets(schema, values, numbered));
  return endpoints
    .flatMap(([key, value]) => [value ?? []].flat().map((each) => `${key} ${formatEndpoint(each)}`))
    .join(', ');
}

test.each([
  ['speaks the default scheme', '', [{ port: 80 }], 'listen fd:3'],
  [
    'takes the scheme listed for its port',
    '--listen tls://443,ws://80',
    [{ port: 80 }, { port: 443 }],
    'listen tls+fd:4, listen ws+fd:3',
  ],
  [
    'takes the next address left, and never loses TLS',
    '--listen tls://0',
    [{ port: 443 }, {}],
    'listen tls+fd:3, listen tls+fd:4',
  ],
  [
    'leaves other addresses to be bound',
    '--listen 1,ws://2',
    [{ port: 2 }],
    'listen tcp://127.0.0.1:1, listen ws+fd:3',
  ],
  [
    'goes by its name',
    '--listen 443',
    [{ name: 'socks5' }, { name: 'tls', port: 443 }, { name: 'admin' }],
    'listen tls+fd:4, socks socks5+fd:3, admin http+fd:5',
  ],
  [
    'is the admin port only by port or name',
    '--admin 9000',
    [{ port: 1 }, { port: 9000 }],
    'listen fd:3, admin http+fd:4',
  ],
  ['is left to an option that names it', '--socks fd:3', [{ name: 'ws', port: 1 }], 'socks socks5+fd:3'],
  [
    'keeps datagrams and streams apart',
    '--listen udp://53,53',
    [{ port: 53 }, { isDatagram: true }],
    'listen udp+fd:4, listen fd:3',
  ],
])('an inherited socket %s', async (_title, line, sockets, endpoints) => {
  expect(await placed(line, sockets)).toBe(endpoints);
});

test('a socket that the role cannot use is an error', async () => {
  await expect(placed('', [{ port: 1 }], {})).rejects.toThrow('this role does not listen');
  await expect(placed('', [{ isDatagram: true }], { socks: listening.socks })).rejects.toThrow('not a stream');
});

test("another process's sockets are left alone", () => {
  expect(inheritedSockets({ LISTEN_PID: String(process.pid + 1), LISTEN_FDS: '1' })).toEqual([]);
});
