import { signToken } from '@wayleave/rd-gateway';
import { createAuthority, tempFile } from '@wayleave/testkit';
import { start, type Role } from '../role.ts';

export const TOKEN_KEY = 'a-key-of-at-least-thirty-two-characters';
export const USERS = 'alice:secret\nbob:other\n';

export const tokenFor = (user: string, more: { desktop?: string; now?: number } = {}): Promise<string> =>
  signToken({ key: TOKEN_KEY, user, validForMs: 3_600_000, ...more });

export async function httpsFlags(): Promise<string[]> {
  const { certFile, keyFile } = await (await createAuthority()).issue();
  return ['--listen', 'https://127.0.0.1:0', '--tls-cert', certFile, '--tls-key', keyFile];
}

/** On HTTPS, for `USERS` and for tokens. */
export async function startGateway(...flags: string[]): Promise<Role> {
  const logins = ['--users', tempFile('users', USERS), '--token-key', TOKEN_KEY];
  return start(['rd-gateway', ...(await httpsFlags()), ...logins, ...flags]);
}
