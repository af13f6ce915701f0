import { describeWithPeers, freePort } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startNginx } from '../../src/peers/nginx.ts';
import { curl, proxyproto } from '../../src/proxy/services.ts';

describeWithPeers(['nginx', 'curl'], 'us to nginx', () => {
  test.each(['v1', 'v2', 'v2 --checksum --unique-id'])('in %s, for IPv4 and IPv6 clients', async (version) => {
    const port = await freePort();
    const reply = '"$proxy_protocol_addr $proxy_protocol_server_port"';
    await startNginx({ http: `server { listen 127.0.0.1:${port} proxy_protocol; return 200 ${reply}; }` });
    const role = await proxyproto(`--listen 0,[::1]:0 --to 127.0.0.1:${port} --send-proxy ${version}`);
    const [four, six] = (await role.ready).endpoints.map(({ address }) => address.port);
    expect(await curl(`--interface 127.0.0.7 http://127.0.0.1:${four}`)).toBe(`127.0.0.7 ${four}`);
    expect(await curl(`http://[::1]:${six}`)).toBe(`::1 ${six}`);
  });
});
