import { setTimeout as sleep } from 'node:timers/promises';
import { connectTo, createAuthority, eventually, readUntilClosed } from '@wayleave/testkit';
import { beforeAll, describe, expect, test } from 'vitest';
import { ANY_PORT } from '../../src/faults/more-hops.ts';
import { PATHS, secretsOf } from '../../src/faults/paths.ts';
import { launch, skip, within } from '../../src/faults/subject.ts';
import { serveTransfers, untilDelivered } from '../../src/faults/transfer.ts';
import { wayleave } from '../../src/role.ts';

const MIB = 2 ** 20;
const MINUTE_MS = 60_000;

// As in docs/security.md. On the other routes, a stopped peer looks like a quiet one.
const NOTICES_SILENCE_WITHIN_MS = {
  jet: MINUTE_MS,
  'jet, wss': MINUTE_MS,
  websocket: MINUTE_MS,
  meek: MINUTE_MS,
  rpch: MINUTE_MS,
  rpchs: MINUTE_MS,
  'rpch, split': MINUTE_MS,
  tor: 2 * MINUTE_MS,
};

let authority;
beforeAll(async () => void (authority = await createAuthority()));

describe.each(Object.keys(PATHS))('%s', (name) => {
  const open = () => service.open(roles[0].address());
  const outcomes = (transfers, sides = ['client', 'service']) =>
    transfers.flatMap((transfer) => sides.map((side) => transfer[side].outcome));
  const expectErrors = (transfers, sides) => expect([...new Set(outcomes(transfers, sides))]).toEqual(['error']);
  const everyRole = [];
  let service, roles;

  beforeAll(async () => {
    service = await serveTransfers();
    everyRole.push(...(roles = await PATHS[name](service, authority)));
  });

  /** The kernel ends a dead process's quiet connection differently from one with bytes in it, so both are tried. */
  async function openQuietAndBusy() {
    const transfers = [await open(), await open()];
    for (const end of Object.values(transfers[1])) end.flood();
    return transfers;
  }

  async function finish(transfer) {
    for (const end of Object.values(transfer)) end.relent();
    for (const end of Object.values(transfer)) end.send();
    await untilDelivered(transfer);
    for (const end of Object.values(transfer)) end.socket.end();
    await eventually(() => expect(outcomes([transfer])).not.toContain('open'));
    expect(outcomes([transfer])).toEqual(['clean end', 'clean end']);
  }

  /** A role that keeps a link to another comes back after a pause of its own. */
  const expectService = () => eventually(async () => (await skip(roles, 2000), finish(await open())));

  test('a reader that never reads holds its writer back, and loses nothing', async () => {
    await finish(await open());
    const before = await Promise.all(roles.map((role) => role.liveBytes()));
    const [up, down] = [await open(), await open()];
    for (const [writer, reader] of [
      [up.client, up.service],
      [down.service, down.client],
    ]) {
      reader.socket.pause();
      writer.flood();
    }
    const sent = () => up.client.sent + down.service.sent;
    for (let earlier = -1; sent() > earlier; await sleep(150)) {
      expect((earlier = sent())).toBeLessThan(1024 * MIB);
      await finish(await open());
    }
    // Slowness is no fault: no keep-alive may take it for one.
    await skip(roles, 2 * MINUTE_MS);
    // A JET session's windows grow with its readers, within a budget of their own.
    const budget = (/^jet(, wss)?$/.test(name) ? 64 : 16) * MIB;
    for (const [index, role] of roles.entries()) expect((await role.liveBytes()) - before[index]).toBeLessThan(budget);
    for (const reader of [up.service, down.client]) reader.socket.resume();
    await Promise.all([up, down].map(finish));
  });

  const limitMs = NOTICES_SILENCE_WITHIN_MS[name];
  test(`SIGSTOP of any role ${limitMs ? 'is noticed, as an error' : 'passes for quiet, and loses nothing'}`, async () => {
    for (const victim of roles) {
      const transfers = await openQuietAndBusy();
      const others = roles.filter((role) => role !== victim);
      victim.pause();
      try {
        // An end that the stopped role itself serves has only TCP between them.
        const sides = [victim !== roles[0] && 'client', victim !== roles.at(-1) && 'service'].filter(Boolean);
        if (limitMs) await within(limitMs, others, () => expectErrors(transfers, sides));
        else await skip(others, MINUTE_MS);
      } finally {
        victim.resume();
      }
      if (limitMs) await within(limitMs, roles, () => expectErrors(transfers));
      else await Promise.all(transfers.map(finish));
      await expectService();
    }
  });

  test('kill -9 of any role is an error at both ends, and its successor serves', async () => {
    for (const [index, victim] of roles.entries()) {
      const transfers = await openQuietAndBusy();
      await victim.stop('SIGKILL');
      const others = roles.filter((role) => role !== victim);
      await within(limitMs ?? 0, others, () => expectErrors(transfers));
      everyRole.push((roles[index] = await victim.successor()));
      await expectService();
    }
  });

  test.runIf(limitMs)('with no addon to arm a reset, the protocol itself tells the client of a kill', async () => {
    const last = roles.length - 1;
    roles[last] = await roles[last].successor(['env', 'WAYLEAVE_SPLICE=0']);
    await expectService();
    const transfers = [await open()];
    await roles[last].stop('SIGKILL');
    await within(limitMs, roles.slice(0, last), () => expectErrors(transfers, ['client']));
    roles[last] = await roles[last].successor();
    await expectService();
  });

  test('no secret is in a log, on the admin port or in status', async () => {
    const transfer = await open();
    const reports = await Promise.all(
      roles.flatMap(({ adminUrl }) => ['/', '/metrics'].map(async (path) => (await fetch(adminUrl + path)).text())),
    );
    const status = await wayleave([
      'status',
      '--json',
      ...roles.flatMap(({ home }) => ['--folder', `${home.XDG_RUNTIME_DIR}/wayleave`]),
    ]);
    for (const { child } of roles) expect(status.stdout).toContain(String(child.pid));
    const published = JSON.stringify([reports, status, everyRole.map(({ records }) => records)]);
    const secrets = roles.flatMap(secretsOf);
    expect(secrets.length > 0).toBe(/jet|obfs4|pt-client|rpch|tls|tor/.test(name));
    expect(secrets.filter((secret) => published.includes(secret))).toEqual([]);
    await finish(transfer);
  });

  test('SIGTERM of every role lets a running transfer finish', async () => {
    const transfer = await open();
    const exits = roles.map((role) => role.stop('SIGTERM'));
    await Promise.all(roles.map((role) => role.logged(/^draining/)));
    for (let count = 0; count < 32; count++) for (const end of Object.values(transfer)) end.send();
    await finish(transfer);
    expect(await Promise.all(exits)).toEqual(roles.map(() => ({ code: 0, signal: null })));
  });
});

describe('a listener with no handshake', () => {
  let service;
  beforeAll(async () => void (service = await serveTransfers()));

  test('with no descriptors left, refuses newcomers in a clear line and keeps its streams', async () => {
    const [first] = await PATHS.proxyproto(service, authority);
    const role = await first.successor(['prlimit', '--nofile=128']);
    const transfers = [];
    await expect(async () => {
      for (;;) transfers.push(await service.open(role.address()));
    }).rejects.toThrow('aborted');
    expect((await role.logged({ code: 'OUT_OF_DESCRIPTORS' })).msg).toContain('ulimit -n');
    for (const transfer of transfers) transfer.client.send();
    await Promise.all(transfers.map(untilDelivered));
    for (const { client } of transfers) client.socket.resetAndDestroy();
    expect(await eventually(() => service.open(role.address()))).toMatchObject({ client: { outcome: 'open' } });
  });

  test('--idle-timeout breaks a stream whose next role has stopped', async () => {
    const far = await launch(['proxyproto', ...ANY_PORT, '--to', service.text]);
    const near = await launch(['connect', far.address().text, ...ANY_PORT, '--idle-timeout', '1m']);
    const { client } = await service.open(near.address());
    far.pause();
    await within(1.5 * MINUTE_MS, [near], () => expect(client.outcome).toBe('error'));
  });

  test("rpch-client closes on what is not RPC, and notices a stopped proxy by the protocol's own pings", async () => {
    const [local, proxy] = await PATHS['rpch-client'](service, authority);
    const { client } = await service.open(local.address());
    const stranger = await connectTo(local.address());
    stranger.write('GET / HTTP/1.1\r\n\r\n');
    expect(await readUntilClosed(stranger)).toHaveLength(0);
    proxy.pause();
    await within(8 * MINUTE_MS, [local], () => expect(client.outcome).toBe('error'));
  });
});
