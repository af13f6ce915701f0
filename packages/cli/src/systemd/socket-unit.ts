import { isIP } from 'node:net';
import { isAbsolute } from 'node:path';
import { formatAddress, UsageError } from '@wayleave/core';
import type { Command } from '@wayleave/daemon';
import { parseEndpoint, type Endpoint } from '@wayleave/net';
import { literal } from './unit-syntax.ts';

/** The socket unit for the service of the same name. `addresses` are written as for the role's `--listen`. */
export function socketUnit(command: Command, name: string, addresses: readonly string[]): string {
  const schemes = Object.values(command.options).flatMap(({ spec }) => spec.schemes ?? []);
  if (schemes.length === 0)
    throw new UsageError('BAD_ARGUMENT', `${command.name} does not listen`, { hint: 'leave --socket out' });
  const endpoints = addresses.map((text) => parseEndpoint(text, schemes));
  // Without a name, the service's own options say what is spoken on each.
  const names = addresses.some((text) => /^[a-z\d]+(:\/\/|\+)/i.test(text))
    ? `# What is spoken on each, in order.\nFileDescriptorName=${endpoints.map(({ scheme }) => scheme).join()}\n`
    : '';
  return `# /etc/systemd/system/wayleave-${name}.socket
[Unit]
Description=Sockets of wayleave ${name}

[Socket]
${endpoints.map(listenLine).join('\n')}
${names}Backlog=4096

[Install]
WantedBy=sockets.target
`;
}

function listenLine({ scheme, address }: Endpoint): string {
  const directive = scheme === 'udp' ? 'ListenDatagram' : 'ListenStream';
  if ('path' in address && isAbsolute(address.path)) return `${directive}=${literal(address.path)}`;
  if ('host' in address && isIP(address.host) && address.port > 0)
    return `${directive}=${literal(formatAddress(address))}`;
  throw new UsageError('BAD_ENDPOINT', 'systemd cannot listen there', {
    hint: 'give an IP address and a port other than 0, or unix:/ABSOLUTE/PATH',
  });
}
