import { UsageError } from '@wayleave/core';
import { defineTool, ExitCode, option, type Command } from '@wayleave/daemon';
import { WAYLEAVE_BIN } from '../installation.ts';
import { serviceUnit } from '../systemd/service-unit.ts';
import { socketUnit } from '../systemd/socket-unit.ts';

const HIDDEN_FROM_SERVICES = /^\/(home|root|tmp|var\/tmp|run\/user)\//;

function parseInstance(text: string): string {
  if (/^[a-z\d][\w-]{0,63}$/i.test(text)) return text;
  throw new UsageError('BAD_VALUE', `"${text}" cannot be part of a unit's name`, {
    hint: 'use letters, digits, - and _',
  });
}

export function unitCommand(loadCommand: (name: string) => Promise<Command>): Command {
  return defineTool({
    name: 'unit',
    summary: "Print a role's systemd unit, with the paths of this installation",
    usage: 'ROLE [--instance NAME] [--socket ADDR]',
    examples: [
      ['Install a relay as a service', 'wayleave unit jet-relay > /etc/systemd/system/wayleave-jet-relay.service'],
      [
        'Let systemd hold its port',
        'wayleave unit jet-relay --socket wss://0.0.0.0:443 > /etc/systemd/system/wayleave-jet-relay.socket',
      ],
    ],
    options: {
      role: option.text('ROLE', 'the command to run; usually given as a bare argument').required(),
      instance: option.custom(
        'NAME',
        'tells one of several services of a role apart: wayleave-ROLE-NAME',
        parseInstance,
      ),
      socket: option.text('ADDR', 'print the socket unit that listens here, in place of the service').list(),
    },
    argument: 'role',

    async run({ role, instance, socket }) {
      const command = await loadCommand(role);
      if (!command.isDaemon) {
        throw new UsageError('NOT_A_ROLE', `"${role}" does its work and exits, so it has no unit`, {
          hint: 'name a role',
        });
      }
      const name = instance === undefined ? role : `${role}-${instance}`;
      const program = [process.execPath, WAYLEAVE_BIN];
      process.stdout.write(socket.length > 0 ? socketUnit(command, name, socket) : serviceUnit(command, name, program));
      const hidden = socket.length === 0 && program.find((path) => HIDDEN_FROM_SERVICES.test(path));
      if (hidden)
        process.stderr.write(`wayleave unit: a service cannot see ${hidden}; install it under /usr or /opt\n`);
      return ExitCode.ok;
    },
  });
}
