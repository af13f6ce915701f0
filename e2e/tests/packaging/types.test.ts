import { join } from 'node:path';
import { loadAllCommands } from '@wayleave/cli';
import { flagName, withSecretFiles } from '@wayleave/daemon';
import { expect, test } from 'vitest';
import { CHECKOUT, codeBlocks, succeed } from '../../src/checkout.ts';
import { compile } from '../../src/type-check.ts';

test('every example in the docs compiles under strict TypeScript', async () => {
  const pages = (await succeed('git', ['ls-files', '*.md'], { cwd: CHECKOUT })).trim().split('\n');
  const examples = pages.flatMap((page) =>
    codeBlocks(join(CHECKOUT, page), '(?:js|ts|javascript|typescript)').map((code, index) => [
      `${page.replaceAll('/', '_')}.${index + 1}.ts`,
      // The guide to adding a transport shows a file inside that package.
      code.replace("'../transport.ts'", "'@wayleave/pt-transports'"),
    ]),
  );
  expect(examples.length).toBeGreaterThan(20);
  expect((await compile(Object.fromEntries(examples))).errors).toBe('');
});

test('a topology object takes every option of every role', async () => {
  const commands = (await loadAllCommands()).filter(({ isDaemon, name }) => isDaemon && name !== 'up');
  const roles = commands.map(({ name, options }) => {
    const entries = Object.entries(withSecretFiles(options)).flatMap(([key, { spec }]) =>
      [key, flagName(key), ...(spec.aliases ?? [])].map((spelling) => [spelling, spec.list ? ['a', 'b'] : 'a']),
    );
    return JSON.stringify({ command: name, ...Object.fromEntries(entries) }, undefined, 1);
  });
  const uses = roles.map((role) => `await startTopology({ roles: { a: ${role} satisfies RoleDefinition } });`);
  const code = ["import { startTopology, type RoleDefinition } from '@wayleave/cli';", ...uses].join('\n');
  expect((await compile({ 'roles.ts': code })).errors).toBe('');
});

test('a topology object is held to its commands, and one whose commands are not known yet is let through', async () => {
  const code = `
    import { startTopology, type RoleDefinition, type TopologyDefinition } from '@wayleave/cli';
    // @ts-expect-error
    await startTopology({ roles: { a: { command: 'jet-rely' } } });
    // @ts-expect-error
    await startTopology({ roles: { a: { command: 'jet-relay', lisen: ':0' } } });
    // @ts-expect-error
    await startTopology({ roles: { a: { command: 'proxyproto', to: ['a:1', 'b:1'] } } });
    // @ts-expect-error
    await startTopology({ roles: { a: { command: 'proxyproto', listen: true } } });
    // @ts-expect-error
    await startTopology({ roles: { a: { command: 'pt-client', 'tls-cert': 'a.pem' } } });
    // @ts-expect-error
    const wrong: RoleDefinition<'expose'> = { command: 'expose', socks: ':0' };

    await startTopology({ roles: { a: { command: 'proxyproto', SEND_PROXY: 2, checksum: true, to: ['a:1'], after: [] } } });
    declare const source: string | TopologyDefinition;
    await startTopology(source);
    const widened = { name: 'a', roles: { a: { command: 'jet-relay', listen: [':0'] } } };
    await startTopology(widened);
    declare const more: Record<string, string>;
    declare const side: 'pt-client' | 'pt-server';
    await startTopology({ roles: { a: { ...more, command: 'expose' }, b: { command: side, transport: 'obfs4' } } });
    await startTopology({ roles: Object.fromEntries([1, 2].map((n) => [n, { command: 'tor-link', listen: ':0' }])) });
    const passedOn = (...args: Parameters<typeof startTopology>) => startTopology(...args);
    await passedOn(widened);
  `;
  expect((await compile({ 'roles.ts': code })).errors).toBe('');
});

test('trusted senders may be given as one string, and are still read as a list', async () => {
  const code = `
    import type { Server } from 'node:net';
    import type { AcceptProxyOptions } from '@wayleave/net';
    import { acceptProxyProtocol, type AcceptOptions } from '@wayleave/proxyproto';
    declare const server: Server, options: AcceptOptions, shared: AcceptProxyOptions;
    acceptProxyProtocol(server, { trusted: options.trusted.concat(shared.trusted.map(String)) });
    acceptProxyProtocol(server, { trusted: '10.0.0.0/8' });`;
  expect((await compile({ 'trusted.ts': code })).errors).toBe('');
});
