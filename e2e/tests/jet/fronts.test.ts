import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createAuthority, describeWithPeers, echoServer, freePort, run, serveTcp, tempFile } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../src/checkout.ts';
import { runPacked, spawnPacked, startPacked } from '../../src/jet/packed.ts';
import { REDIS_PASSWORD, startRedis } from '../../src/jet/redis.ts';
import { complaints, startRelay } from '../../src/jet/topology.ts';
import { haproxyPem, startHaproxy } from '../../src/peers/haproxy.ts';
import { startNginx } from '../../src/peers/nginx.ts';

const UPGRADE = 'proxy_http_version 1.1; proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;';
const ECHOED = { code: 0, stdout: 'hi', stderr: '' };
const MANUAL = readFileSync(join(CHECKOUT, 'docs/jet.md'), 'utf8');

const startWsRelay = (host, ...flags) => startPacked(['jet-relay', '--listen', `ws://${host}:0`, ...flags]);

async function nginxWith(locations) {
  const port = await freePort();
  await startNginx({ http: `server { listen 127.0.0.1:${port}; ${locations} }` });
  return `127.0.0.1:${port}`;
}

/** The same link, by a way that reaches its front from 127.0.0.7. */
async function fromElsewhere(link, port) {
  const { text } = await serveTcp((socket) => {
    const onward = connect({ host: '127.0.0.1', port, localAddress: '127.0.0.7', allowHalfOpen: true });
    socket.pipe(onward.on('error', () => socket.destroy())).pipe(socket);
  });
  return link.replace(`127.0.0.1:${port}`, text);
}

describeWithPeers(['nginx', 'haproxy', 'curl'], "the manual's recipes", () => {
  test.each(['nginx', 'haproxy'])('behind %s the service sees the client, and REST names the front', async (front) => {
    const relay = await startWsRelay('127.0.0.1', '--trust-front', '127.0.0.1', '--api-key', 'key');
    const [authority, port, echo] = await Promise.all([createAuthority(), freePort(), echoServer()]);
    const certificate = await authority.issue();
    const recipe = new RegExp(`\`\`\`${front}\n(.*?)\`\`\``, 's')
      .exec(MANUAL)[1]
      .replace(/:?443/, `127.0.0.1:${port}`)
      .replace('127.0.0.1:7171', relay.address().text)
      .replace('/etc/ssl/site/chain.pem', certificate.certFile)
      .replace('/etc/ssl/site/key.pem', certificate.keyFile)
      .replace('/etc/ssl/site/chain-and-key.pem', haproxyPem(certificate));
    await (front === 'nginx' ? startNginx({ http: recipe }) : startHaproxy(recipe));

    const site = `https://127.0.0.1:${port}/tunnel`;
    const trust = ['--ca', authority.caFile];
    const flags = ['--relay', site, '--api-key', 'key', '--send-proxy', 'v1', ...trust];
    const exposer = await startPacked(['expose', echo.text, ...flags]);
    const { stdout } = await runPacked(['connect', await fromElsewhere(exposer.link, port), ...trust]);
    expect(stdout).toMatch(/^PROXY TCP4 127\.0\.0\.7 .*\r\nhi$/);

    const id = randomUUID();
    const post = (path) => run('curl', ['-q', '-sX', 'POST', '--cacert', authority.caFile, `${site}${path}?token=key`]);
    await post(`/jet/association/${id}`);
    const { candidates } = JSON.parse((await post(`/jet/gather/${id}`)).stdout);
    expect(candidates.map(({ url }) => url)).toEqual([site.replace('https', 'wss')]);
    expect(complaints(relay, exposer)).toEqual([]);
  });
});

describeWithPeers(['nginx', 'redis-server'], 'a cluster behind nginx', () => {
  test("the client's address crosses to the service's relay, and only a trusted front may name it", async () => {
    const port = await freePort();
    await startRedis(port);
    const flags = ['--store', `redis://:${REDIS_PASSWORD}@127.0.0.1:${port}`, '--trust-front', '127.0.0.7'];
    const [near, far, echo] = await Promise.all([startRelay(...flags), startRelay(...flags), echoServer()]);
    const front = await nginxWith(`location / { proxy_pass http://${near.address('ws').text}; ${UPGRADE}
      proxy_bind 127.0.0.7; proxy_set_header X-Forwarded-For 203.0.113.7; }`);
    const { link } = await startPacked(['expose', echo.text, '--relay', far.url('ws'), '--send-proxy', 'v1']);
    const seenBy = async (place) => {
      const args = [link.replace(far.address('ws').text, place), '--header', 'X-Forwarded-For: 192.0.2.66'];
      return (await runPacked(['connect', ...args])).stdout.split(' ')[2];
    };
    expect([await seenBy(front), await seenBy(near.address('ws').text)]).toEqual(['203.0.113.7', '127.0.0.1']);
  });
});

describeWithPeers(['nginx'], 'nginx', () => {
  test('it strips the path and rewrites Host, and clients still go where they can reach', async () => {
    const [relay, echo] = await Promise.all([startWsRelay('127.0.0.5'), echoServer()]);
    const front = await nginxWith(`location /a/b/ { proxy_pass http://${relay.address().text}/; ${UPGRADE} }`);
    const expose = ['expose', echo.text, '--relay', `ws://${front}/a/b/`];
    const { link } = await startPacked(expose);
    expect(link).toContain(`jet://${front}/a/b/ws/`);
    expect(await runPacked(['connect', link])).toEqual(ECHOED);
  });

  test("a login and a header get past it beside the relay's key, and are shown to nobody else", async () => {
    const overheard = [];
    const other = await serveTcp((socket) =>
      socket.once('data', (head) => {
        overheard.push(head.toString());
        socket.end();
      }),
    );
    const port = await freePort();
    const urls = `ws://127.0.0.1:${port},ws://${other.text}`;
    const [relay, echo] = await Promise.all([
      startWsRelay('127.0.0.1', '--api-key', 'key', '--public-url', urls),
      echoServer(),
    ]);
    await startNginx({
      http: `server { listen 127.0.0.1:${port}; location / {
        auth_basic site; auth_basic_user_file ${tempFile('users', 'me:{PLAIN}hush@1\n')};
        if ($http_x_team != "hush, 2") { return 403; }
        proxy_pass http://${relay.address().text}; ${UPGRADE} } }`,
    });
    const header = ['--header', 'X-Team: hush, 2'];
    const watched = [...header, '--admin', '0', '--log-level', 'debug'];
    const login = (url, password = 'hush%401') => url.replace('://', `://me:${password}@`);
    const relayUrl = login(`ws://127.0.0.1:${port}/tunnel`);
    const exposer = await startPacked(['expose', echo.text, '--relay', relayUrl, '--api-key', 'key', ...watched]);
    const { link } = exposer;
    expect(await runPacked(['connect', login(link), ...header])).toEqual(ECHOED);
    const local = await startPacked(['connect', login(link), '--listen', '0', ...watched]);
    await local.logged(/the link works/);

    const refusals = [[link, ...header], [login(link, 'hush'), ...header], [login(link)]];
    const said = await Promise.all(refusals.map(async (args) => (await runPacked(['connect', ...args])).stderr));
    expect(said).toEqual(
      [/wants a login/, /not accept the login/, /forbids.*--header/].map((each) => expect.stringMatching(each)),
    );

    const pages = [exposer, local].flatMap(({ adminUrl }) => ['/', '/metrics'].map((path) => adminUrl + path));
    const shown = await Promise.all(pages.map(async (url) => (await fetch(url)).text()));
    expect(shown.join()).toContain(`127.0.0.1:${port}`);
    expect(overheard.join()).toContain('GET /jet/accept/');
    const logs = [exposer, local, relay].map(({ records, stdout }) => [records, stdout]);
    expect(JSON.stringify([link, said, shown, overheard, logs])).not.toMatch(/hush|bWU6aHVzaE/);
  });

  test('when it drops Upgrade, both ends name that', async () => {
    const relay = await startWsRelay('127.0.0.1');
    const front = await nginxWith(`location / { proxy_pass http://${relay.address().text}; }`);
    const { stderr } = await runPacked(['expose', '1', '--relay', `ws://${front}`]);
    expect(stderr).toMatch(/without its WebSocket Upgrade header.*proxy_set_header/);
    await relay.logged(/without its WebSocket Upgrade header/);
  });

  test('its own answers are explained, and only a missing relay is waited for', async () => {
    const front = await nginxWith(`location /moved/ { return 301 https://site.test/login?session=1; }
      location /page/ { return 200 "<form>"; } location /down/ { return 502; } location / { return 404; }`);
    const expose = (path) => ['expose', '1', '--relay', `http://${front}/${path}`];
    expect((await runPacked(expose('moved'))).stderr).toContain('redirects to https://site.test (status 301)');
    expect((await runPacked(expose('page'))).stderr).toContain('a login form');
    expect((await runPacked(expose('typo'))).stderr).toContain('passes /typo/jet/ to a JET relay');
    await (await spawnPacked(expose('down'))).logged(/cannot reach the relay behind it.*trying again/);
  });
});
