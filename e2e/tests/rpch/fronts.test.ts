import { request } from 'node:https';
import { openRoute } from '@wayleave/cli';
import { explain } from '@wayleave/core';
import { NO_TARGET } from '@wayleave/net';
import { closeLater, describeWithPeers, echoServer, expectEcho, freePort, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { argumentsOf, blockOf, startFront } from '../../src/peers/manual-front.ts';
import { basic } from '../../src/rpch/raw.ts';
import { startInstalled } from '../../src/start-installed.ts';

const PAGE = 'rpc-over-http.md';

async function behind(kind, { ntlm = false } = {}) {
  const server = await startInstalled(['rpch-server', '--listen', '0', '--tunnel', (await echoServer()).text]);
  const args = argumentsOf(blockOf(PAGE, 'sh', '--trust-front'), {
    ':8081': ':0',
    '127.0.0.1:5930': server.address().text,
    'users.txt': tempFile('users.txt', 'alice:secret'),
    ...(ntlm && { '--auth basic': '' }),
  });
  const proxies = await Promise.all([startInstalled(args), startInstalled(args)]);
  const port = await freePort();
  const places = { '127.0.0.1:8081': proxies[0].address().text, '127.0.0.1:8082': proxies[1].address().text };
  const { authority } = await startFront(kind, blockOf(PAGE, kind), port, places);
  return {
    proxies,
    dial: async (query = '') => {
      const hop = `rpchs://alice:secret@127.0.0.1:${port}/${server.address().text}${query}`;
      return closeLater(await openRoute([hop], authority)).dial(NO_TARGET);
    },
    login: (localAddress, password, claimed = '192.0.2.1') => {
      const headers = { Authorization: basic('alice', password), 'Content-Length': 0, 'X-Forwarded-For': claimed };
      const options = { method: 'RPC_IN_DATA', headers, localAddress, ca: authority.ca, agent: false };
      return new Promise((resolve, reject) => {
        const url = `https://127.0.0.1:${port}/rpc/rpcproxy.dll`;
        request(url, options, (response) => resolve(response.resume().statusCode))
          .on('error', reject)
          .end();
      });
    },
  };
}

describeWithPeers(['nginx', 'haproxy'], "behind the manual's fronts", () => {
  test.for(['nginx', 'haproxy'])('%s carries tunnels in turn, and only the guesser is locked out', async (kind) => {
    const { dial, login, proxies } = await behind(kind, { ntlm: kind === 'haproxy' });
    for (let turn = 0; turn < 4; turn++) await expectEcho(await dial(), 1000);
    await expectEcho(await dial(`?lifetime=256KiB${kind === 'haproxy' ? '&auth=ntlm' : ''}`), 2_000_000);
    expect(proxies.flatMap(({ records }) => records).filter(({ code }) => code === 'RPCH_BAD_REQUEST')).toEqual([]);

    const answers = [];
    for (let guess = 0; guess < 21; guess++) answers.push(await login('127.0.0.2', 'wrong', `192.0.2.${guess}`));
    expect(answers).toContain(429);
    expect([await login('127.0.0.3', 'secret'), await login('127.0.0.3', 'secret')]).toEqual([200, 200]);
    expect((await proxies[0].logged({ code: 'RPCH_AUTH_FAILED' })).client).toBe('127.0.0.2:1');
  });

  test('both ends name nginx as the reason why NTLM fails', async () => {
    const { dial, proxies } = await behind('nginx', { ntlm: true });
    expect(await dial().catch(explain)).toMatch(/nginx, cannot carry NTLM: use Basic/);
    const record = await Promise.any(proxies.map((proxy) => proxy.logged({ code: 'RPCH_NTLM_SPLIT' })));
    expect(record.msg).toContain('--auth basic');
  });
});

// Its absence costs only time, which no test measures.
test("the manual's HAProxy passes each PDU on at once", () => {
  expect(blockOf(PAGE, 'haproxy')).toMatch(/^ +option http-no-delay$/m);
});
