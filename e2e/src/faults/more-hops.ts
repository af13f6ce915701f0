// The other ways to set up a hop, beside each kind's usual one in hops.ts.
import { randomUUID } from 'node:crypto';
import { tempFile, type TestAuthority } from '@wayleave/testkit';
import type { StartHop } from '../hops.ts';
import { launch } from './subject.ts';

export const ANY_PORT = ['--listen', '127.0.0.1:0'];

export async function tlsFlags(authority: TestAuthority): Promise<string[]> {
  const { certFile, keyFile } = await authority.issue();
  return ['--tls-cert', certFile, '--tls-key', keyFile];
}

/** A named service behind a guarded relay, whose streams have only this way to go. */
// Where a fault must end a stream at once. Streams that outlive one have tests of their own.
const NO_RESUMING = ['--resume-timeout', '0'];

export function jetOver(way: 'tcp' | 'tls' | 'ws' | 'wss' | 'direct'): StartHop {
  return async (target, authority) => {
    const signalling = way === 'wss' ? way : 'ws';
    const schemes = new Set([signalling, way === 'direct' ? signalling : way]);
    const key = ['--api-key', 'jet-api-secret'];
    const listeners = [...schemes].flatMap((scheme) => ['--listen', `${scheme}://127.0.0.1:0`]);
    const relay = await launch(['jet-relay', ...listeners, ...key, ...(await tlsFlags(authority))]);
    const flags = ['--relay', relay.url(signalling), '--ca', authority.caFile, ...key, ...NO_RESUMING];
    const expose = await launch([
      'expose',
      target.text,
      ...flags,
      ...(way === 'direct' ? ['--direct', '127.0.0.1:0'] : []),
    ]);
    if (way === 'direct') {
      return { hops: [`${expose.link}?transports=tcp`], entrance: expose.address(), roles: [expose, relay] };
    }
    return { hops: [`${expose.link}?transports=${way}`], entrance: relay.address(way), roles: [relay, expose] };
  };
}

export const MORE_HOPS = {
  'jet, wss': jetOver('wss'),

  'jet, plain': async (target) => {
    const relay = await launch(['jet-relay', '--listen', 'tcp://127.0.0.1:0']);
    const ids = ['--association', randomUUID(), '--candidate', randomUUID()];
    const expose = await launch(['expose', target.text, '--relay', relay.url(), ...ids]);
    return { hops: [expose.link], entrance: relay.address(), roles: [relay, expose] };
  },

  'webtunnel, tls': async (target, authority) => {
    const front = ['--listen', 'tls://127.0.0.1:0', ...(await tlsFlags(authority)), '--options', 'path=/web-secret'];
    const server = await launch(['pt-server', '--transport', 'webtunnel', ...front, '--target', target.text]);
    return { hops: [server.link], entrance: server.address(), roles: [server] };
  },

  'rpch, split': async (target) => {
    const server = await launch(['rpch-server', ...ANY_PORT, '--tunnel', target.text]);
    const flags = [...ANY_PORT, '--allow', server.address().text, '--users', tempFile('users', 'me:rpch-password')];
    const inbound = await launch(['rpch-inproxy', ...flags]);
    const outbound = await launch(['rpch-outproxy', ...flags]);
    const hop = `rpch://me:rpch-password@${inbound.address().text}/${server.address().text}?out=${outbound.address().text}`;
    return { hops: [hop], entrance: inbound.address(), roles: [inbound, outbound, server] };
  },
} satisfies Record<string, StartHop>;
