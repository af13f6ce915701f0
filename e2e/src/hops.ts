import { parseHostPort, type HostPort, type Parser } from '@wayleave/core';
import { parseRequestHead } from '@wayleave/core/http';
import { dialTcp, listen, readMessage, type ServerOptions } from '@wayleave/net';
import { closeLater, tempFile, type TestAddress, type TestAuthority } from '@wayleave/testkit';
import { start, type Role } from './role.ts';

/** The far side of one kind of hop, running. */
export interface RunningHop {
  /** What a route needs to cross it. */
  hops: string[];
  /** Where the client dials. */
  entrance: HostPort;
  /** The `wayleave` processes that carry its traffic, the nearest first. */
  roles: Role[];
}

/** `target` is where the hop ends, or the one place it may reach. TLS listeners get their certificate from `authority`. */
export type StartHop = (target: TestAddress, authority: TestAuthority, launch?: typeof start) => Promise<RunningHop>;

const ANY_PORT = ['--listen', '127.0.0.1:0'];

/** We have no server for these, and the Debian ones drop a half-closed connection. */
function testProxy(scheme: string, parseTarget: Parser<HostPort>, granted: string): StartHop {
  return async (_target, authority) => {
    const options: ServerOptions = {
      listen: [`${scheme === 'https' ? 'tls' : 'tcp'}://127.0.0.1:0`],
      tls: await authority.issue(),
    };
    const server = await listen(options, async (connection, session) => {
      const onward = await session.dial(dialTcp, await readMessage(connection, parseTarget));
      connection.write(granted, 'latin1');
      return session.pump(onward);
    });
    const entrance = closeLater(server).endpoints[0]?.address as HostPort;
    return { hops: [`${scheme}://127.0.0.1:${entrance.port}`], entrance, roles: [] };
  };
}

const parseConnect: Parser<HostPort> = (bytes) => {
  const head = parseRequestHead(bytes);
  return head && { value: parseHostPort(head.value.target), length: head.length };
};

/** Only the form with an IPv4 address and no user. */
const parseSocks4: Parser<HostPort> = (bytes) => {
  return bytes.length < 9
    ? undefined
    : { value: { host: bytes.subarray(4, 8).join('.'), port: bytes.readUInt16BE(2) }, length: 9 };
};

function transport(name: string): StartHop {
  return async (target, _authority, launch = start) => {
    const server = await launch(['pt-server', '--transport', name, ...ANY_PORT, '--target', target.text]);
    return { hops: [server.link], entrance: server.address(), roles: [server] };
  };
}

function rpcOverHttp(scheme: 'rpch' | 'rpchs'): StartHop {
  return async (target, authority, launch = start) => {
    const { certFile, keyFile } = await authority.issue();
    const server = await launch(['rpch-server', ...ANY_PORT, '--tunnel', target.text]);
    const front =
      scheme === 'rpchs'
        ? ['https://127.0.0.1:0', '--tls-cert', certFile, '--tls-key', keyFile]
        : ['http://127.0.0.1:0'];
    const users = tempFile('users', 'me:rpch-password');
    const proxy = await launch([
      'rpch-proxy',
      '--listen',
      ...front,
      '--allow',
      server.address().text,
      '--users',
      users,
    ]);
    const hop = `${scheme}://me:rpch-password@${proxy.address().text}/${server.address().text}`;
    return { hops: [hop], entrance: proxy.address(), roles: [proxy, server] };
  };
}

export const HOP_KINDS = {
  socks5: async (_target, _authority, launch = start) => {
    const proxy = await launch(['connect', '--socks', '127.0.0.1:0']);
    return { hops: [proxy.url()], entrance: proxy.address(), roles: [proxy] };
  },
  socks4a: testProxy('socks4a', parseSocks4, '\0\x5a\0\0\0\0\0\0'),
  http: testProxy('http', parseConnect, 'HTTP/1.1 200 OK\r\n\r\n'),
  https: testProxy('https', parseConnect, 'HTTP/1.1 200 OK\r\n\r\n'),
  jet: async (target, _authority, launch = start) => {
    const relay = await launch(['jet-relay', '--listen', 'ws://127.0.0.1:0', '--listen', 'tcp://127.0.0.1:0']);
    const expose = await launch(['expose', target.text, '--relay', relay.url('ws'), '--resume-timeout', '0']);
    return { hops: [expose.link], entrance: relay.address('ws'), roles: [relay, expose] };
  },
  obfs4: transport('obfs4'),
  webtunnel: transport('webtunnel'),
  websocket: transport('websocket'),
  meek: transport('meek'),
  rpch: rpcOverHttp('rpch'),
  rpchs: rpcOverHttp('rpchs'),
  tor: async (target, _authority, launch = start) => {
    const relay = (...more: string[]): Promise<Role> => launch(['tor-link', ...ANY_PORT, ...more]);
    const roles = await Promise.all([relay(), relay(), relay('--exit-allow', target.text)]);
    return { hops: roles.map(({ link }) => link), entrance: roles[0].address(), roles };
  },
} satisfies Record<string, StartHop>;
