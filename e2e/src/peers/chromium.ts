import { closeLater, findProgram } from '@wayleave/testkit';
import { chromium, type Browser } from 'playwright-core';

const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

/** Debian's Chromium, headless and able to reach loopback alone, until the test ends. */
export async function startChromium(): Promise<Browser> {
  return closeLater(await chromium.launch({ executablePath: findProgram('chromium'), args: OFFLINE }));
}
