import { createHash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPeers, freePort, run, tempDir, tempFile } from '@wayleave/testkit';
import { beforeAll, expect, test } from 'vitest';
import { startHaproxy } from '../../src/peers/haproxy.ts';
import { startNginx } from '../../src/peers/nginx.ts';
import { start, wayleave } from '../../src/role.ts';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

describeWithPeers(
  ['haproxy', 'nginx', 'curl'],
  'HAProxy, JET, obfs4, RPC over HTTP and three Tor hops in one route',
  () => {
    const page = randomBytes(3_000_000);
    let route, relay, obfs4, tor;

    beforeAll(async () => {
      const web = `127.0.0.1:${await freePort()}`;
      await startNginx({ http: `server { listen ${web}; location = /page { alias ${tempFile('page', page)}; } }` });
      const torRelay = (...more) => start(['tor-link', '--listen', '0', ...more]);
      tor = await Promise.all([torRelay(), torRelay(), torRelay('--exit-allow', web)]);
      const server = await start(['rpch-server', '--listen', '0', '--tunnel', tor[0].address().text]);
      const users = tempFile('users', 'me:s3cret-word');
      const proxy = await start(['rpch-proxy', '--listen', '0', '--allow', server.address().text, '--users', users]);
      obfs4 = await start(['pt-server', '--transport', 'obfs4', '--listen', '0', '--target', proxy.address().text]);

      // The relay takes nothing without a PROXY header, so whatever reaches it has crossed HAProxy.
      const balancer = `127.0.0.1:${await freePort()}`;
      relay = await start([
        'jet-relay',
        '--listen',
        'ws://127.0.0.1:0',
        '--accept-proxy',
        '127.0.0.1',
        '--public-url',
        `ws://${balancer}`,
      ]);
      await startHaproxy(`listen jet\n  bind ${balancer}\n  server relay ${relay.address().text} send-proxy-v2`);
      const expose = await start(['expose', obfs4.address().text, '--relay', `ws://${balancer}`]);
      const rpch = `rpch://me:s3cret-word@${proxy.address().text}/${server.address().text}`;
      route = [expose.link, obfs4.link, rpch, ...tor.map(({ link }) => link), web];
    });

    test("curl gets nginx's page", async () => {
      const entrance = await start(['connect', ...route, '--listen', '0']);
      const output = join(tempDir(), 'page');
      expect(
        await run('curl', ['--fail', '-sS', '-o', output, `http://${entrance.address().text}/page`]),
      ).toMatchObject({ code: 0, stderr: '' });
      expect(sha256(readFileSync(output))).toBe(sha256(page));
    });

    test('probe gives a line per hop, with its time and identity, and no secret', async () => {
      const { code, stdout } = await wayleave(['probe', ...route]);
      const lines = stdout.trimEnd().split('\n');
      const starts = ['jet://', 'obfs4://', 'rpch://', 'tor://', 'tor://', 'tor://', route.at(-1)];
      expect(lines).toEqual(
        starts.map((each, index) => expect.stringMatching(`^${index + 1} +${each}\\S* +\\d+\\.\\d ms`)),
      );
      for (const [index, { link }] of tor.entries())
        expect(lines[3 + index]).toContain(new URL(link).searchParams.get('id'));
      for (const secret of ['s3cret-word', route[0].split('/').at(-1), route[1].split('cert=')[1].slice(0, 20)])
        expect(stdout).not.toContain(secret);
      expect(code).toBe(0);
    });

    test('probe needs no target', async () => {
      const { ok, hops } = JSON.parse((await wayleave(['probe', ...route.slice(0, -1), '--json'])).stdout);
      expect([ok, hops.length, hops.at(-1).identity]).toEqual([true, 6, expect.stringMatching(/[\dA-F]{40}/i)]);
    });

    test.each([
      ['a wrong password', 2, (hop) => hop.replace('s3cret', 'wrong'), /401/],
      ['a wrong Tor identity', 4, (hop) => hop.replace(/id=\w{8}/, 'id=00000000'), /not the one named/],
      ['a forbidden target', 6, () => '127.0.0.1:1', /policy|allow/i],
    ])('probe stops at %s, and names the cause', async (_, index, spoil, cause) => {
      const { code, stdout } = await wayleave(['probe', ...route.with(index, spoil(route[index])), '--json']);
      const { ok, hops } = JSON.parse(stdout);
      expect(hops.map(({ error }) => error?.message)).toEqual([
        ...Array(index).fill(undefined),
        expect.stringMatching(cause),
      ]);
      expect([ok, code === 0]).toEqual([false, false]);
    });
  },
);
