import { join } from 'node:path';
import { Program, tempDir } from '@wayleave/testkit';
import { privateHome } from '../role.ts';

export const PYTHON = '/usr/bin/python3';

const PRINT_DATAGRAMS = `
import socket, sys
receiver = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
receiver.bind(sys.argv[1])
print("bound", file=sys.stderr, flush=True)
while True:
    message = receiver.recv(4096).decode()
    if message != "BARRIER=1":
        print(message.replace("\\n", " "), flush=True)
`;

/** Stands in for the service manager's socket, and prints each message as a line. */
export async function startNotifySocket(): Promise<{ path: string; messages: Program }> {
  const path = join(tempDir(), 'notify');
  const messages = new Program(PYTHON, ['-c', PRINT_DATAGRAMS, path]);
  await messages.waitFor(/bound/);
  return { path, messages };
}

/** Listens as systemd would, and runs Node with `args` when the first client comes. */
export async function socketActivated(flags: readonly string[], args: readonly string[]): Promise<Program> {
  const home = Object.entries(privateHome()).map(([name, value]) => `--setenv=${name}=${value}`);
  const program = new Program('systemd-socket-activate', [...flags, ...home, process.execPath, ...args]);
  const lastFd = 2 + flags.filter((flag) => flag.startsWith('--listen')).length;
  await program.waitFor(new RegExp(`Listening on .* as ${lastFd}\\.`));
  return program;
}

/** The addresses in a daemon's `ready` record. */
export async function readyAddresses(program: Program): Promise<string[]> {
  const [line] = await program.waitFor(/^\{.*"msg":"ready"\}$/m);
  return (JSON.parse(line) as { addresses: string[] }).addresses;
}
