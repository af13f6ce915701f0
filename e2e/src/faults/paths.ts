// Every kind of route as people run it: an application, a local port, the roles in between, and a service.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFile, type TestAddress, type TestAuthority } from '@wayleave/testkit';
import { HOP_KINDS, type StartHop } from '../hops.ts';
import { ANY_PORT, MORE_HOPS } from './more-hops.ts';
import { launch, type Subject } from './subject.ts';

/** Gives the roles in the order that bytes cross them. The first listens for the application. */
type StartPath = (service: TestAddress, authority: TestAuthority) => Promise<Subject[]>;

function behindConnect(startHop: StartHop): StartPath {
  return async (service, authority) => {
    const { hops, roles } = await startHop(service, authority, launch);
    const local = await launch(['connect', ...hops, service.text, ...ANY_PORT, '--ca', authority.caFile]);
    return [local, ...(roles as Subject[])];
  };
}

export const PATHS: Record<string, StartPath> = {
  ...Object.fromEntries(
    Object.entries({ ...HOP_KINDS, ...MORE_HOPS }).map(([name, startHop]) => [name, behindConnect(startHop)]),
  ),

  async proxyproto(service) {
    const far = await launch(['proxyproto', ...ANY_PORT, '--to', service.text, '--accept-proxy', '127.0.0.1']);
    return [await launch(['proxyproto', ...ANY_PORT, '--to', far.address().text, '--send-proxy', 'v2']), far];
  },

  async 'pt-client'(service, authority) {
    const { hops, roles } = await HOP_KINDS.obfs4(service, authority, launch);
    const local = await launch(['pt-client', '--bridge', hops.join(), '--transparent', ...ANY_PORT]);
    return [local, ...(roles as Subject[])];
  },

  async 'rpch-client'(service) {
    const server = await launch(['rpch-server', ...ANY_PORT, '--forward', service.text]);
    const users = tempFile('users', 'me:rpch-password');
    const proxy = await launch(['rpch-proxy', ...ANY_PORT, '--allow', server.address().text, '--users', users]);
    const url = `http://me:rpch-password@${proxy.address().text}`;
    return [await launch(['rpch-client', ...ANY_PORT, '--proxy', url, server.address().text]), proxy, server];
  },
};

/** What would let its reader in: passwords, links and ids in a role's arguments, and the keys in its state folder. */
export function secretsOf({ args }: Subject): string[] {
  const found = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([match]) => match);
  const state = args[args.indexOf('--state') + 1] ?? '';
  const files = readdirSync(state, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return [
    ...args.flatMap((word) =>
      found(word, /\w+-(password|secret)|(?<=cert=)[^&]+|(?<=^jet:.*\/)[\w-]{43}|\w{8}-[\w-]{27}/g),
    ),
    ...files.flatMap(({ parentPath, name }) => found(readFileSync(join(parentPath, name), 'latin1'), /[\w+/-]{40,}/g)),
  ];
}
