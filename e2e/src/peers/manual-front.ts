// Runs the manual's own recipes for a web server in front, on loopback and with a test certificate.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAuthority, type Program, type TestAuthority } from '@wayleave/testkit';
import { CHECKOUT } from '../checkout.ts';
import { haproxyPem, startHaproxy } from './haproxy.ts';
import { startNginx } from './nginx.ts';

/** The first block of this language on a page of the manual that has this text. */
export function blockOf(page: string, language: string, having = ''): string {
  const blocks = readFileSync(join(CHECKOUT, 'docs', page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms);
  const block = [...blocks].find(([, kind, text]) => kind === language && text?.includes(having))?.[2];
  if (block === undefined) throw new Error(`${page} has no ${language} block with "${having}"`);
  return block;
}

/** The arguments of a block that holds one `wayleave` command. */
export function argumentsOf(block: string, changes: Record<string, string>): string[] {
  return changed(block, changes).replaceAll(/[\\']/g, '').trim().split(/\s+/).slice(1);
}

export async function startFront(
  kind: 'nginx' | 'haproxy',
  block: string,
  port: number,
  changes: Record<string, string>,
): Promise<{ front: Program; authority: TestAuthority }> {
  const authority = await createAuthority();
  const certificate = await authority.issue();
  const config = changed(block, changes)
    .replace(/(?<=listen |bind ):?443/, `127.0.0.1:${port}`)
    .replace('/etc/site/cert.pem', certificate.certFile)
    .replace('/etc/site/key.pem', certificate.keyFile)
    .replace('/etc/site/cert-and-key.pem', haproxyPem(certificate));
  return { front: await (kind === 'nginx' ? startNginx({ http: config }) : startHaproxy(config)), authority };
}

function changed(text: string, changes: Record<string, string>): string {
  return Object.entries(changes).reduce((result, [from, to]) => {
    if (!result.includes(from)) throw new Error(`the recipe has no "${from}"`);
    return result.replaceAll(from, to);
  }, text);
}
