import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, freePort, isLoopbackOnly, Program, run, tempDir } from '@wayleave/testkit';

/** Without an authority of its own tor would use the public ones, so a node outside a network names a dead one. */
const NO_AUTHORITY = `DirAuthority none orport=9 v3ident=${'A'.repeat(40)} 127.0.0.1:9 ${'A'.repeat(40)}`;

const COMMON = [
  'TestingTorNetwork 1',
  'UseDefaultFallbackDirs 0',
  'ShutdownWaitLength 0',
  'SafeLogging 0',
  'ProtocolWarnings 1',
  'NumCPUs 1',
  'Log notice stdout',
];

export interface TorNodeOptions {
  /** The `DirAuthority` line of the network to join. */
  authorityLine?: string | undefined;
  /** The data folder, if keys were put there beforehand. */
  folder?: string | undefined;
  env?: Record<string, string | undefined> | undefined;
}

export function requireLoopbackOnly(): void {
  if (!isLoopbackOnly()) throw new Error('tor runs only in a loopback-only namespace: use tools/in-namespace.sh');
}

/** The arguments that keep the system-wide defaults out. tor refuses /dev/null in place of an empty file. */
export function withoutDefaults(folder: string): string[] {
  const empty = join(folder, 'empty.torrc');
  writeFileSync(empty, '');
  return ['--defaults-torrc', empty];
}

/** One real tor, until the test ends. It has no SOCKS port unless its lines give it one. */
class TorNode {
  readonly folder: string;
  /** Its notices are on `stdout`. */
  readonly program: Program;

  constructor(
    lines: readonly string[],
    { authorityLine = NO_AUTHORITY, folder = tempDir(), env }: TorNodeOptions = {},
  ) {
    requireLoopbackOnly();
    this.folder = folder;
    const socks = lines.some((line) => line.startsWith('SocksPort')) ? [] : ['SocksPort 0'];
    const torrc = join(folder, 'torrc');
    writeFileSync(torrc, [...COMMON, authorityLine, `DataDirectory ${folder}`, ...socks, ...lines, ''].join('\n'));
    this.program = new Program('tor', [...withoutDefaults(folder), '-f', torrc], { env });
  }

  /** Its keys are written and its ports are open. */
  async started(): Promise<this> {
    await this.program.waitFor(/Bootstrapped 0%[^]*Starting with guard context/);
    return this;
  }

  async bootstrapped(): Promise<this> {
    await this.program.waitFor(/Bootstrapped 100%/);
    return this;
  }

  read(name: string): Buffer {
    return readFileSync(join(this.folder, name));
  }

  /** Of a relay or bridge: the hash of its RSA identity, in hex. */
  get fingerprint(): string {
    return fingerprintIn(this.folder);
  }
}

export function fingerprintIn(folder: string): string {
  return readFileSync(join(folder, 'fingerprint'), 'utf8').trim().split(' ')[1] ?? '';
}

export interface TorRelay extends TorNode {
  orPort: number;
  /** Its `tor://` hop. */
  hop: string;
}

export interface TorClient extends TorNode {
  socksPort: number;
}

/** The lines that make a relay an exit. One open to loopback alone would be listed as rejecting everything. */
export function exitLines(): string[] {
  const resolvConf = join(tempDir(), 'resolv.conf');
  writeFileSync(resolvConf, 'nameserver 127.0.0.1\n');
  return [
    'ExitRelay 1',
    'ExitPolicyRejectPrivate 0',
    'ExitPolicy accept *:*',
    'RefuseUnknownExits 0',
    'ServerDNSDetectHijacking 0',
    `ServerDNSResolvConfFile ${resolvConf}`,
  ];
}

/** A relay that exits nowhere unless its lines say so. It carries circuits even without a network. */
export async function startTorRelay(
  nickname: string,
  lines: readonly string[] = [],
  options: TorNodeOptions & { orPort?: number } = {},
): Promise<TorRelay> {
  const orPort = options.orPort ?? (await freePort());
  const own = [`Nickname ${nickname}`, 'Address 127.0.0.1', `ORPort 127.0.0.1:${orPort}`, 'AssumeReachable 1'];
  const noExit = lines.some((line) => line.startsWith('ExitRelay')) ? [] : ['ExitRelay 0'];
  const node = await new TorNode([...own, ...noExit, ...lines], options).started();
  const query = new URLSearchParams({
    id: node.fingerprint,
    ntor: node.read('keys/secret_onion_key_ntor').toString('base64url', 64, 96),
    ed: node.read('keys/ed25519_master_id_public_key').toString('base64url', 32, 64),
  });
  return Object.assign(node, { orPort, hop: `tor://127.0.0.1:${orPort}?${query.toString()}` });
}

/** A client whose SOCKS port is open. Wait for `bootstrapped` before using it. */
export async function startTorClient(lines: readonly string[] = [], options?: TorNodeOptions): Promise<TorClient> {
  const socksPort = await freePort();
  const node = await new TorNode([`SocksPort 127.0.0.1:${socksPort}`, ...lines], options).started();
  return Object.assign(node, { socksPort });
}

/** What a URL answers through a client's SOCKS port. It tries again until a circuit works. */
export function fetchThrough({ socksPort }: TorClient, url: string): Promise<string> {
  return eventually(async () => {
    const proxy = ['--noproxy', '', '--socks5', `127.0.0.1:${socksPort}`];
    const { code, stdout, stderr } = await run('curl', ['-sS', '--fail', '--max-time', '10', ...proxy, url]);
    if (code !== 0) throw new Error(stderr);
    return stdout;
  }, 100_000);
}
