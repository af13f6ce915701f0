// The shell blocks of docs/deployment.md, run as they stand and in their order, on one machine.
import { join } from 'node:path';
import { describeWithPeers } from '@wayleave/testkit';
import { beforeAll, describe, expect, onTestFailed, test } from 'vitest';
import { CHECKOUT, codeBlocks } from '../../src/checkout.ts';
import { bootMachine, MACHINE_PEERS } from '../../src/daemon/machine.ts';
import { installed } from '../../src/installed.ts';

const blocks = codeBlocks(join(CHECKOUT, 'docs/deployment.md'), 'sh');
const WEB_SERVICE = `require("http").createServer((_, reply) => reply.end("hello")).listen(8000, "127.0.0.1")`;
const PATIENTLY = { timeout: 90_000, interval: 250 };
let sh;

/** Runs the page's next block, which has to be the one with these words. */
function follow(words) {
  onTestFailed(async () => console.error(await sh('journalctl --no-pager --lines 60')));
  const block = blocks.shift();
  expect(block).toContain(words);
  return sh(block);
}

const eventually = (read) => expect.poll(read, PATIENTLY);
const stateOf = (unit) =>
  sh(`for p in ActiveState StatusText; do systemctl show -P $p wayleave-${unit}; done | xargs -d '\\n'`);
const journal = (unit, flags = '') => sh(`journalctl --sync; journalctl -u wayleave-${unit} -o cat ${flags}`);
const roles = async () => JSON.parse(await sh('wayleave status --json')).roles;
const health = () => sh(`curl -s -w '%{http_code}' http://127.0.0.1:9100/healthz`);
const fetchThrough = (file) => sh(`printf 'GET / HTTP/1.0\\r\\n\\r\\n' | wayleave connect --route-file ${file}`);

describe.skipIf(process.getuid?.() !== 0 && process.env.CI !== 'true')('as root', () => {
  describeWithPeers([...MACHINE_PEERS, 'curl', 'openssl', 'ss'], 'the deployment page, with systemd as PID 1', () => {
    beforeAll(async () => {
      sh = await bootMachine((await installed()).prefix);
      await sh(`echo '127.0.0.1 localhost relay.example.org' > /etc/hosts
        systemd-run --unit web /opt/node/node -e '${WEB_SERVICE}'`);
    }, 300_000);

    test('a relay starts, guarded by its credential', async () => {
      await follow('enable --now wayleave-jet-relay');
      expect(await stateOf('jet-relay')).toBe('active serving\n');
      const create = `curl -s -o /dev/null -w '%{http_code}' -X POST http://127.0.0.1:7171/jet/association/${crypto.randomUUID()}`;
      expect(await sh(create)).toBe('401');
    });

    test('--check sees the credentials that the service will get', async () => {
      await follow('--check');
      await sh('cp /etc/wayleave/jet-relay.toml /etc/wayleave/jet-relay-other.toml');
      await expect(sh('wayleave jet-relay --config /etc/wayleave/jet-relay-other.toml --check')).rejects.toThrow(
        'ended with 78',
      );
    });

    test('a reload names what needs a restart, as a warning, until that is undone', async () => {
      await sh(`printf 'keepalive = "5s"\\nlog-level = "debug"\\n' >> /etc/wayleave/jet-relay.toml
        systemctl reload wayleave-jet-relay`);
      await eventually(() => stateOf('jet-relay')).toBe('active serving; restart to change keepalive\n');
      const warnings = await journal('jet-relay', '--priority warning');
      expect(warnings).toContain('restart to change keepalive');
      expect(warnings).not.toContain('ready');
      expect(await journal('jet-relay')).toContain('credentials (api-key)');

      await sh('sed -i 2,3d /etc/wayleave/jet-relay.toml; systemctl reload wayleave-jet-relay');
      await eventually(() => stateOf('jet-relay')).toBe('active serving\n');
    });

    test('expose is active while it waits for its relay, and says what is true', async () => {
      await follow('enable --now wayleave-expose');
      expect(await health()).toBe('ok\n200');
      expect(await fetchThrough('/run/wayleave/expose/link')).toMatch(/hello$/);

      await sh('systemctl stop wayleave-jet-relay');
      await eventually(() => stateOf('expose')).toMatch(/^active waiting for the relay: /);
      expect(await health()).toMatch(/^waiting for the relay: .*\n503$/);

      await sh('systemctl restart wayleave-expose');
      expect(await stateOf('expose')).toMatch(/^active waiting for the relay: .*refused/i);
      expect(await health()).toMatch(/503$/);
      await eventually(roles).toMatchObject([
        { command: 'expose', state: 'waiting', problem: expect.stringMatching(/^waiting for the relay: /) },
      ]);
      expect(await sh('wayleave status')).toMatch(/^expose is waiting for the relay: /m);
      const timesReady = async () => (await journal('expose')).match(/"msg":"ready"/g).length;
      expect(await timesReady()).toBe(1);

      await sh('systemctl start wayleave-jet-relay');
      await eventually(() => stateOf('expose')).toBe('active serving\n');
      expect([await health(), await timesReady()]).toEqual(['ok\n200', 2]);
      expect(await fetchThrough('/run/wayleave/expose/link')).toMatch(/hello$/);
    });

    test('up keeps the links of its roles for root, and out of the journal', async () => {
      const link = (await follow('enable --now wayleave-up')).trim();
      expect(link).toMatch(/^jet:\/\//);
      expect(await sh('stat -c %a /run/wayleave/up/links/web')).toBe('600\n');
      expect(await fetchThrough('/run/wayleave/up/links/web')).toMatch(/hello$/);
      expect(await journal('up')).not.toContain(link);

      await sh(`echo 'keepalive = "5s"' >> /etc/wayleave/topology.toml; systemctl reload wayleave-up`);
      await eventually(() => stateOf('up')).toBe('active serving; restart to change the topology\n');
      await sh('systemctl stop wayleave-up');
    });

    test('up is active while one of its roles waits, and names it', async () => {
      await sh(`printf '%s\\n' '[roles.web]' 'command = "expose"' 'to = "127.0.0.1:8000"' 'relay = "ws://127.0.0.1:7373"' \\
        > /etc/wayleave/topology.toml
        systemctl start wayleave-up`);
      expect(await stateOf('up')).toMatch(/^active waiting for web: waiting for the relay: /);
      await sh('systemd-run --unit late /opt/node/node /usr/local/bin/wayleave jet-relay --listen ws://127.0.0.1:7373');
      await eventually(() => stateOf('up')).toBe('active serving\n');
      expect(await fetchThrough('/run/wayleave/up/links/web')).toMatch(/hello$/);
      await sh('systemctl stop late');
      await eventually(() => stateOf('up')).toMatch(/^active waiting for web: /);
      await sh('systemctl stop wayleave-up');
    });

    test('a socket unit takes over from the running relay, and keeps its backlog', async () => {
      await follow('wayleave-jet-relay.socket');
      expect(await stateOf('jet-relay')).toBe('active serving\n');
      const most = Number(await sh('cat /proc/sys/net/core/somaxconn'));
      const backlogs = (await sh(`ss -Hltn '( sport = 8080 or sport = 7171 )'`)).trim().split('\n');
      expect(backlogs.map((line) => Number(line.split(/ +/)[2]))).toEqual([most, most]);

      await sh('systemctl stop wayleave-jet-relay; curl -s http://127.0.0.1:7171/');
      await eventually(() => fetchThrough('/run/wayleave/expose/link')).toMatch(/hello$/);
    });

    test('status tells the instances of a role apart', async () => {
      await sh(`for port in 2201 2202; do
        printf 'listen = "%s"\\nto = "127.0.0.1:8000"\\n' $port > /etc/wayleave/proxyproto-p$port.toml
        wayleave unit proxyproto --instance p$port > /etc/systemd/system/wayleave-proxyproto-p$port.service
        systemctl start wayleave-proxyproto-p$port
      done`);
      const screen = await sh('wayleave status');
      expect(screen).toContain('p2201');
      expect(screen).toContain('p2202');
    });

    test('the page has no block that was not run', () => expect(blocks).toEqual([]));
  });
});
