import { connectTo, defer, describeWithPeers, echoServer, eventually, tempFile } from '@wayleave/testkit';
import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { greeted, HOSTILE_NAME, startSample } from '../../src/daemon/sample.ts';
import { startChromium } from '../../src/peers/chromium.ts';
import { start } from '../../src/role.ts';

const TOPOLOGY = `
[roles.exit]
command = "connect"
socks = 0
[roles.door]
command = "connect"
listen = 0
route = ["\${exit.url}", "\${service}"]
`;

async function keepBusy(address: { host: string; port: number }) {
  const client = (await connectTo(address)).resume();
  const timer = setInterval(() => client.write(Buffer.alloc(20_000)), 50);
  defer(() => clearInterval(timer));
}

describeWithPeers(['chromium'], 'the admin page', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await startChromium()));

  async function open(url: string, options = {}) {
    const page = await browser.newPage(options);
    defer(() => page.close());
    page.setDefaultTimeout(60_000);
    const [requests, complaints] = [new Set<string>(), [] as string[]];
    page.on('request', (request) => requests.add(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto(url);
    return { page, requests, complaints, texts: (selector: string) => page.locator(selector).allTextContents() };
  }

  test('draws a lone daemon with live rates, from nothing but itself, and says when it is gone', async () => {
    const service = await echoServer();
    const role = await start(['connect', service.text, '--listen', '0', '--admin', '0']);
    const { page, requests, complaints, texts } = await open(role.adminUrl);
    expect(await texts('.edge title')).toEqual([`${role.url()} → connect`, `connect → ${service.text}`]);
    expect(await texts('.edge.busy')).toEqual([]);

    await keepBusy(role.address());
    await page.locator('.role', { hasText: /1 open\s*in [\d.]+ [kM]B\/s/ }).waitFor();
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect(await background()).toBe('rgb(245, 246, 248)');
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).toBe('rgb(16, 20, 27)');
    expect([[...requests], complaints]).toEqual([[`${role.adminUrl}/`], []]);

    expect(await page.getByRole('alert').isVisible()).toBe(false);
    await role.stop('SIGKILL');
    await page.getByRole('alert').waitFor();
  });

  test("draws a topology with each role's own rates, and marks one that stops answering", async () => {
    const service = await echoServer();
    const up = await start(['up', tempFile('pair.toml', TOPOLOGY), '--to', service.text, '--admin', '0']);
    const { addresses } = await up.logged({ msg: 'door: ready' });
    const { page, texts } = await open(up.adminUrl);
    await keepBusy({ host: '127.0.0.1', port: Number(String(addresses).split(':').at(-1)) });
    await eventually(async () =>
      expect(await texts('.edge.busy title')).toEqual(['door → exit', `exit → ${service.text}`]),
    );

    const exitPid = Number(await page.locator('tr', { hasText: 'exit (connect)' }).locator('td').nth(1).textContent());
    process.kill(exitPid, 'SIGSTOP');
    defer(() => process.kill(exitPid, 'SIGCONT'));
    await eventually(async () => expect(await texts('.role.bad title')).toEqual(['exit: not answering']));
  });

  test.each([[[]], [['--supervises']]])('keeps a hostile name as text, even with no CSP (%j)', async (args) => {
    const role = await startSample(['--service', `${HOSTILE_NAME}.`, '--admin', '0', ...args]);
    const client = await greeted(role.address());
    const { page, texts } = await open(role.adminUrl, { bypassCSP: true });
    // The page is checked as it was served, and again as its script redrew it.
    for (let look = 0; look < 2; look++) {
      const shown = String.raw`"><img src=x onerror="document.title='owned'"></svg><script>document.title='owned'</script>\u000a\u001b[2J\u009b.`;
      expect((await texts('td')).join()).toContain(shown);
      expect((await texts('svg title')).join()).toContain(shown);
      expect(await page.locator('img, main script').count()).toBe(0);
      await page.evaluate('document.querySelector("main").id = "old"');
      await page.locator('main:not(#old)').waitFor();
    }
    expect(await page.title()).toBe('wayleave sample');
    expect(await page.content()).not.toContain(`127.0.0.1:${client.localPort}`);
  });
});
