import { describeWithPeers, freePort, run } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startHaproxy } from '../../src/peers/haproxy.ts';
import { startNginx } from '../../src/peers/nginx.ts';
import { start } from '../../src/role.ts';

describeWithPeers(['nginx', 'haproxy', 'curl'], 'nginx', () => {
  test.each(['v1', 'v2'])("is told HAProxy's client in %s", async (version) => {
    const [front, back] = [await freePort(), await freePort()];
    await startNginx({ http: `server { listen 127.0.0.1:${back} proxy_protocol; return 200 $proxy_protocol_addr; }` });
    const flags = `--listen 0 --to 127.0.0.1:${back} --accept-proxy 127.0.0.1 --send-proxy ${version}`;
    const role = await start(['proxyproto', ...flags.split(' ')]);
    await startHaproxy(`listen in\n bind 127.0.0.1:${front}\n server s ${role.address().text} send-proxy-v2`);
    const { stdout } = await run('curl', ['-sS', '--interface', '127.0.0.7', `http://127.0.0.1:${front}`]);
    expect(stdout).toBe('127.0.0.7');
  });
});
