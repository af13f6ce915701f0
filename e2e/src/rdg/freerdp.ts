// A real desktop and a real client, each on an X server of its own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, freePort, LOOPBACK_ONLY, Program, run, tempDir, waitForPort } from '@wayleave/testkit';

export const FREERDP = ['xfreerdp', 'freerdp-shadow-cli', 'Xvfb', 'xsetroot', 'xev', 'xdotool', LOOPBACK_ONLY];

const [WIDTH, HEIGHT] = [320, 240];
/** The codec is lossy. */
const TOLERANCE = 12;

type Colour = [red: number, green: number, blue: number];

interface Screen {
  env: Record<string, string>;
  centre(): Colour;
}

async function startScreen(): Promise<Screen> {
  const folder = tempDir();
  const flags = ['-displayfd', '1', '-nolisten', 'tcp', '-nolisten', 'unix', '-noreset', '-fbdir', folder];
  const [, display] = await new Program('Xvfb', [...flags, '-screen', '0', `${WIDTH}x${HEIGHT}x24`]).waitFor(
    /^(\d+)\n/,
  );
  return {
    env: { DISPLAY: `:${display}`, HOME: folder, XDG_CONFIG_HOME: folder },
    centre() {
      // The file is an XWD image, which ends with its pixels.
      const pixels = readFileSync(join(folder, 'Xvfb_screen0')).subarray(-4 * WIDTH * HEIGHT);
      const at = 4 * (WIDTH * (HEIGHT / 2) + WIDTH / 2);
      return [pixels.readUInt8(at + 2), pixels.readUInt8(at + 1), pixels.readUInt8(at)];
    },
  };
}

export interface Office {
  /** Of the RDP server. */
  address: { host: string; port: number; text: string };
  /** Runs xfreerdp on the other screen. */
  connect(...args: string[]): Program;
  /** Paints the desktop anew and waits for the client to show it, then types in the client and waits for the key. */
  expectWorking(client: Program): Promise<void>;
}

export async function startOffice(): Promise<Office> {
  const [desk, laptop, port] = await Promise.all([startScreen(), startScreen(), freePort()]);
  new Program('freerdp-shadow-cli', [`/port:${port}`, '/bind-address:127.0.0.1', '-auth', '/sec:tls'], desk);
  const keys = new Program('stdbuf', ['-oL', 'xev', '-root', '-event', 'keyboard'], desk);
  await waitForPort(port);
  let turn = 0;

  return {
    address: { host: '127.0.0.1', port, text: `127.0.0.1:${port}` },
    connect: (...args) =>
      new Program('stdbuf', ['-oL', 'xfreerdp', ...args, '/p:x', '/cert:ignore', `/size:${WIDTH}x${HEIGHT}`], laptop),
    async expectWorking(client) {
      // Each turn has its own colour and key, so that nothing left from the last can pass.
      const colour: Colour = [200, 40 + 50 * (turn % 4), 40 + 50 * ((turn >> 2) % 4)];
      const key = String.fromCharCode(0x61 + (turn++ % 26));
      const whileRunning = async (check: () => Promise<void> | void): Promise<void> => {
        const hasEnded = (): boolean => client.child.exitCode !== null || client.child.signalCode !== null;
        await eventually(() => (hasEnded() ? undefined : check()));
        if (hasEnded()) throw new Error('xfreerdp has ended');
      };
      await run('xsetroot', ['-solid', `#${Buffer.from(colour).toString('hex')}`], desk);
      await whileRunning(() => {
        const shown = laptop.centre();
        const differs = shown.some((value, index) => Math.abs(value - (colour[index] ?? 0)) > TOLERANCE);
        if (differs) throw new Error(`the client shows ${shown.join()}, not ${colour.join()}`);
      });
      const seen = keys.stdout.length;
      await whileRunning(async () => {
        if (keys.stdout.includes(`, ${key}),`, seen)) return;
        await run('xdotool', ['mousemove', '20', '20', 'key', key], laptop);
        throw new Error(`the desktop has not seen the key ${key}`);
      });
    },
  };
}
