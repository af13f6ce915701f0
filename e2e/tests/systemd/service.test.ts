import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { WAYLEAVE_BIN } from '@wayleave/cli';
import {
  closeLater,
  connectTo,
  createAuthority,
  describeWithPeers,
  expectEcho,
  freePort,
  readBytes,
  tempDir,
  tempFile,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { greeted, SAMPLE_DAEMON, startSample } from '../../src/daemon/sample.ts';
import { PYTHON, readyAddresses, socketActivated, startNotifySocket } from '../../src/daemon/systemd.ts';

const loopback = async () => {
  const port = await freePort();
  return { host: '127.0.0.1', port, text: `127.0.0.1:${port}` };
};

describeWithPeers(['systemd-notify', PYTHON], 'Type=notify', () => {
  test('systemd hears of the start, each reload and the stop, and the link is kept for root', async () => {
    const { path, messages } = await startNotifySocket();
    const RUNTIME_DIRECTORY = join(tempDir(), 'wayleave', 'sample');
    mkdirSync(RUNTIME_DIRECTORY, { recursive: true, mode: 0o700 });
    const config = tempFile('role.toml', 'drain-timeout = "2m"');
    const othersWatchdog = { WATCHDOG_USEC: '3000', WATCHDOG_PID: '1' };
    const role = await startSample(['--config', config], { NOTIFY_SOCKET: path, RUNTIME_DIRECTORY, ...othersWatchdog });
    await messages.waitFor(/READY=1/);
    const link = join(RUNTIME_DIRECTORY, 'link');
    expect([readFileSync(link, 'utf8'), statSync(link).mode & 0o777]).toEqual([`${role.link}\n`, 0o600]);

    role.reload();
    await role.logged({ msg: 'reloaded' });
    writeFileSync(config, 'nonsense');
    role.reload();
    await role.logged(/^not reloaded/);
    await role.stop();
    await messages.waitFor(/STOPPING.*\n/);
    expect(messages.stdout.trim().split('\n')).toEqual([
      'READY=1 STATUS=serving',
      expect.stringMatching(/^RELOADING=1 MONOTONIC_USEC=\d+$/),
      'READY=1 STATUS=serving',
      expect.stringMatching(/^RELOADING=1 MONOTONIC_USEC=\d+$/),
      'READY=1 STATUS=serving with the old settings, since a reload failed',
      'STOPPING=1 STATUS=draining EXTEND_TIMEOUT_USEC=125000000',
    ]);
  });

  test('the watchdog is fed, also during a drain', async () => {
    const { path, messages } = await startNotifySocket();
    const role = await startSample(['--drain-timeout', '1h'], { NOTIFY_SOCKET: path, WATCHDOG_USEC: '300000' });
    const client = await greeted(role.address());
    await messages.waitFor(/READY=1[^]*WATCHDOG=1/);
    role.child.kill('SIGTERM');
    await messages.waitFor(/STOPPING=1[^]*WATCHDOG=1/);
    await expectEcho(client, 1000);
    expect(await role.exited).toEqual({ code: 0, signal: null });
  });

  test('a message that cannot be sent is a warning, and service goes on', async () => {
    const role = await startSample([], { NOTIFY_SOCKET: join(tempDir(), 'nobody') });
    await role.logged({ level: 'warn', code: 'NOTIFY_FAILED' });
    await expectEcho(await greeted(role.address()), 1000);
  });
});

describeWithPeers(['systemd-socket-activate'], 'socket activation', () => {
  test('the client that woke the daemon is served, on a Unix socket too', async () => {
    const [address, path] = [await loopback(), join(tempDir(), 'role.sock')];
    const daemon = await socketActivated([`--listen=${address.text}`, `--listen=${path}`], [SAMPLE_DAEMON]);
    await expectEcho(await greeted(address), 100_000);
    await expectEcho(await greeted({ path }), 100_000);
    expect(await readyAddresses(daemon)).toEqual([`tcp://${address.text}`, 'unix:fd:4']);
    daemon.child.kill('SIGTERM');
    expect([await daemon.exited, statSync(path).isSocket()]).toEqual([0, true]);
  });

  test('sockets get their schemes from the config or their names, and keys come as credentials', async () => {
    const authority = await createAuthority();
    const { cert, key } = await authority.issue();
    const credentials = tempDir();
    for (const [name, text] of Object.entries({ 'tls-cert': cert, 'tls-key': key, greeting: 'psst\n' })) {
      writeFileSync(join(credentials, name), text);
    }
    const [secure, plain, named, admin] = [await loopback(), await loopback(), await loopback(), await loopback()];
    const daemon = await socketActivated(
      [
        ...[secure, plain, named, admin].map(({ text }) => `--listen=${text}`),
        '--fdname=a.socket:a.socket:tls,admin:tls,admin',
        `--setenv=CREDENTIALS_DIRECTORY=${credentials}`,
      ],
      [SAMPLE_DAEMON, '--config', tempFile('role.toml', `listen = ["${plain.text}", "tls://${secure.text}"]`)],
    );
    await greeted(plain, 'psst');
    daemon.child.kill('SIGHUP');
    await daemon.waitFor(/"msg":"reloaded"/);
    for (const address of [secure, named]) {
      const client = connect({ socket: await connectTo(address), host: address.host, ca: authority.ca }).on(
        'error',
        () => {},
      );
      expect(String(await readBytes(client, 4))).toBe('psst');
    }
    expect((await fetch(`http://${admin.text}/healthz`)).status).toBe(200);
  });

  test('with the admin socket alone, the role listens where it otherwise would', async () => {
    const admin = await loopback();
    const daemon = await socketActivated([`--listen=${admin.text}`, '--fdname=admin'], [SAMPLE_DAEMON]);
    await connectTo(admin);
    expect(await readyAddresses(daemon)).toEqual([expect.stringMatching(/^tcp:\/\/127\.0\.0\.1:/)]);
    expect((await fetch(`http://${admin.text}/healthz`)).status).toBe(200);
  });

  test('a datagram socket becomes a udp listener', async () => {
    const [service, client] = [closeLater(createSocket('udp4')), closeLater(createSocket('udp4'))];
    service.on('message', (datagram, from) => service.send(datagram, from.port, from.address));
    await once(service.bind(0, '127.0.0.1'), 'listening');
    const address = await loopback();
    await socketActivated(
      ['--datagram', `--listen=${address.text}`],
      [WAYLEAVE_BIN, 'proxyproto', '--to', `127.0.0.1:${service.address().port}`],
    );
    client.send('ping', address.port, address.host);
    expect(String((await once(client, 'message'))[0])).toBe('ping');
  });
});
