import { once } from 'node:events';
import { join } from 'node:path';
import { startTopology, WAYLEAVE_BIN } from '@wayleave/cli';
import { closeLater, connectTo, describeWithPeers, run } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../src/checkout.ts';
import { startConnect, startExpose, startRelay } from '../../src/jet/topology.ts';
import { startSshd } from '../../src/peers/openssh.ts';
import { privateHome } from '../../src/role.ts';

const isAlarm = ({ level }) => level === 'warn' || level === 'error';

describeWithPeers(['ssh', 'sshd', 'ssh-keygen'], 'an ssh logout logs no warning', () => {
  test('with connect as the ProxyCommand, or listening', async () => {
    const [{ port, clientArgs }, relay] = await Promise.all([startSshd(), startRelay()]);
    const exposer = await startExpose({ text: `127.0.0.1:${port}` }, relay.url('ws'));
    const local = await startConnect(exposer.link);
    const ways = [
      ['-o', `ProxyCommand=${process.execPath} ${WAYLEAVE_BIN} connect ${exposer.link}`, 'behind-nat'],
      ['-p', String(local.address().port), '127.0.0.1'],
    ];
    for (const way of [...ways, ...ways]) {
      const result = await run('ssh', [...clientArgs, ...way, 'echo in'], { env: privateHome() });
      expect(result).toEqual({ code: 0, stdout: 'in\n', stderr: '' });
    }
    for (const role of [local, exposer, relay]) await role.stop();
    expect([local, exposer, relay].flatMap(({ records }) => records.filter(isAlarm))).toEqual([]);
  });
});

describeWithPeers(['ssh', 'sshd', 'ssh-keygen'], 'over every protocol', () => {
  test('a logout, a reset, and Ctrl-C in each role with a connection open log no warning', async () => {
    const { port, clientArgs } = await startSshd();
    const options = { service: { host: '127.0.0.1', port }, env: { ...process.env, ...privateHome() } };
    const topology = closeLater(await startTopology(join(CHECKOUT, 'packages/cli/topologies/default.toml'), options));
    const alarms = [];
    for (const role of topology.roles) role.on('log', (record) => isAlarm(record) && alarms.push(record));
    const greeted = async (address) => {
      const client = await connectTo(address);
      await once(client, 'data');
      return client;
    };
    for (const name of ['jet-connect', 'proxy-sender', 'obfs4-client', 'rpch-connect', 'tor-connect']) {
      const address = topology.role(name).address();
      const result = await run('ssh', [...clientArgs, '-p', String(address.port), '127.0.0.1', 'echo in']);
      expect(result).toEqual({ code: 0, stdout: 'in\n', stderr: '' });
      (await greeted(address)).resetAndDestroy();
      (await greeted(address)).on('error', () => {});
    }
    for (const role of topology.roles.toReversed()) await role.stop('SIGINT');
    expect(alarms).toEqual([]);
  });
});
