// A role with a handle on each thing that the runtime does for roles.
import { randomUUID } from 'node:crypto';
import { UsageError } from '@wayleave/core';
import { defineDaemon, option, runProgram } from '@wayleave/daemon';
import { listen } from '@wayleave/net';

const command = defineDaemon({
  name: 'sample',
  summary: 'Greet, then echo',
  usage: '[--greeting TEXT]',
  options: {
    listen: option.listen(['tcp', 'tls']).default('0'),
    greeting: option.text('TEXT', 'what a client hears first').secret().default('hello'),
    target: option.text('NAME', 'shown wherever a name from the network would be').alias('service'),
    supervises: option.flag('claim a role of that name'),
    buggy: option.flag('throw outside any handler, for each connection'),
  },
  tls: true,

  check({ greeting }) {
    if (greeting === 'rude') throw new UsageError('BAD_CONFIG', 'the greeting is rude');
  },

  async start(options, { server, state, log }) {
    const { target: service = '', supervises, buggy } = options;
    let { greeting } = options;
    const key = await state.readOrCreate('key', randomUUID);
    const running = await listen({ ...server, listen: options.listen }, (connection, session) => {
      session.established();
      session.details = { service };
      if (service) log.info({ service }, `serving ${service}`);
      connection.write(greeting);
      connection.pipe(connection);
      if (buggy) setImmediate(() => JSON.parse('{') as unknown);
    });
    const roles = [{ name: service, command: service, state: service, pid: undefined, restarts: 0, uses: [] }];
    return {
      ...running,
      link: `sample://${key.toString()}`,
      reload: (fresh) => void ({ greeting } = fresh),
      topology: supervises ? () => ({ roles }) : undefined,
    };
  },
});

// A `Role` puts the path of `wayleave` before the arguments.
await runProgram(command, { argv: process.argv.slice(process.send ? 3 : 2) });
