import { createIdentity, expose, jetHop } from '@wayleave/jet-peer';
import { createJetRelay } from '@wayleave/jet-relay';
import { dialTcp, NO_TARGET } from '@wayleave/net';
import {
  closeLater,
  echoServer,
  eventually,
  expectEcho,
  ManualClock,
  readBytes,
  RecordingLogger,
  run,
} from '@wayleave/testkit';
import { expect, test } from 'vitest';

async function serviceOptions() {
  const relay = closeLater(await createJetRelay({ listen: ['ws://127.0.0.1:0'] }));
  return { target: await echoServer(), relay: relay.endpoints[0].url, identity: createIdentity() };
}

test('a hiccup does not take a stream from a replaced service to the new one, which would end it', async () => {
  const [options, log, clock] = [await serviceOptions(), new RecordingLogger(), new ManualClock()];
  const { link } = closeLater(await expose({ ...options, log }));
  let dials = 0;
  const counting = (...args) => (dials++, dialTcp(...args));
  const stream = await jetHop(link, { clock })(counting)(NO_TARGET);
  closeLater(await expose(options));
  await eventually(() => expect(log.records.map(({ code }) => code)).toContain('JET_REPLACED'));
  stream.write('1');
  await readBytes(stream, 1);

  const before = dials;
  stream.write('2');
  await new Promise(setImmediate);
  clock.advance(5000);
  await readBytes(stream, 1);
  await expectEcho(stream, 1000);
  expect(dials).toBe(before);
});

test('a program that never reads its reply still exits', async () => {
  const { link } = closeLater(await expose(await serviceOptions()));
  const program = `
    import { jetHop } from '@wayleave/jet-peer';
    import { dialTcp, NO_TARGET } from '@wayleave/net';
    (await jetHop(process.argv[1])(dialTcp)(NO_TARGET)).end('hi', () => console.log('sent'));`;
  const result = await run(process.execPath, ['--input-type=module', '-e', program, link], {
    cwd: import.meta.dirname,
  });
  expect(result).toMatchObject({ code: 0, stdout: 'sent\n' });
});
