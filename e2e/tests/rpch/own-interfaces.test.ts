import { createRpcServer, stubService, Users } from '@wayleave/rpch-server';
import { closeLater, describeWithPeers, eventually } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { IMPACKET, runClient } from '../../src/rpch/python.ts';

async function run(job) {
  const runDown = [];
  let release;
  const operations = [
    (input, _client, { user }) => Buffer.concat([Buffer.from(user), input]),
    (input, _client, { handles }) => handles.open(input, () => runDown.push(input.toString())),
    (input, _client, { handles }) => handles.get(input),
    (input, _client, { handles }) => handles.close(input),
    () => new Promise((resolve) => (release = resolve)),
    async (_input, _client, { send }) => {
      await send(Buffer.from('in '));
      setImmediate(() => release(Buffer.from('waited')));
      return Buffer.from('parts');
    },
  ];
  const own = { uuid: '12345678-1234-4bcd-8f00-0123456789ab', major: 1, minor: 0, operations };
  const interfaces = [{ ...own, concurrent: true, requiresLogin: true }];
  const service = stubService({ interfaces, users: new Users('alice:secret') });
  const server = closeLater(await createRpcServer({ listen: ['127.0.0.1:0'], service }));
  return { runDown, result: await runClient('login', { ...job, ...server.endpoints[0].address }) };
}

describeWithPeers(IMPACKET, "impacket and a user's own interface", () => {
  test.for([
    ['signed', 5],
    ['sealed', 6],
  ])('%s calls run together and keep handles, and each fragment has the right signature', async ([, level]) => {
    const { result, runDown } = await run({ task: 'calls', level });
    expect(result).toEqual({
      echoed: true,
      kept: 'first',
      closed: expect.stringContaining('context_mismatch'),
      together: ['in parts', 'waited'],
      signatures: { right: 13, wrong: 0 },
    });
    await eventually(() => expect(runDown).toEqual(['second']));
  });

  test('no call runs without a login, with a wrong password, at a low level or once it was changed', async () => {
    expect((await run({ task: 'refusals' })).result).toEqual({
      anonymous: expect.stringContaining('access_denied'),
      wrongPassword: expect.stringContaining('access_denied'),
      lowLevel: expect.stringMatching(/authentication type not recognized/i),
      changed: 'closed',
    });
  });
});
