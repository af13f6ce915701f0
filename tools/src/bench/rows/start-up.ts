import { fileURLToPath } from 'node:url';
import { startRelay } from '@wayleave/e2e/jet/topology';
import { privateHome, start } from '@wayleave/e2e/role';
import { Program, withCleanup } from '@wayleave/testkit';
import { $ } from 'zx';
import type { Row } from '../row.ts';

const inCheckout = (path: string): string => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

const [INSTALLED, CHECKOUT] = ['ms, as installed', 'ms, in the checkout'];
/** No role dials its target before a client comes. */
const TARGET = '127.0.0.1:1';

async function commandLines(): Promise<string[]> {
  const relay = await startRelay();
  const bridge = await start(['pt-server', '--transport', 'obfs4', '--listen', '0', '--target', TARGET]);
  return [
    `proxyproto --listen 0 --to ${TARGET}`,
    `connect --listen 0 ${TARGET}`,
    'jet-relay --listen tcp://0 --listen ws://0',
    `expose ${TARGET} --relay ${relay.url('ws')}`,
    `pt-server --transport obfs4 --listen 0 --target ${TARGET}`,
    `pt-client --listen 0 --bridge ${bridge.link}`,
    'rpch-server --listen 0',
    `rpch-proxy --listen 0 --allow ${TARGET}`,
    `rpch-client --listen 0 --proxy http://${TARGET} ${TARGET}`,
    'tor-link --listen 0',
  ];
}

function timeNode(args: readonly string[], until: (program: Program) => Promise<unknown>, env = {}): Promise<number> {
  return withCleanup(async () => {
    const started = performance.now();
    await until(new Program(process.execPath, args, { env }));
    return performance.now() - started;
  });
}

export const startUpRow: Row = {
  name: 'start',
  work: 'Start to `ready`',
  peer: '`node -e 0`',
  async prepare() {
    await $`${process.execPath} ${inCheckout('tools/dist/package/bundle.js')}`;
    await $`${process.execPath} ${inCheckout('tools/dist/package/bundle-checkout.js')}`;
    await $`${process.execPath} ${inCheckout('packages/splice/build.js')} ${inCheckout('bundle/dist/splice.node')}`;
    const matches = [];
    for (const line of await commandLines()) {
      const [args, env] = [line.split(' '), privateHome()];
      const timeReady = (bin: string): Promise<number> =>
        timeNode([inCheckout(`${bin}/bin/wayleave.js`), ...args], (role) => role.waitFor(/"msg":"ready"/), env);
      // Keys are made once in a role's life, so that start is not the one timed.
      await timeReady('bundle');
      matches.push({
        variant: `\`${args[0]}\``,
        figures: [INSTALLED, CHECKOUT].map((name) => ({ name, target: { atMost: 5 } })),
        ours: async () => ({ [INSTALLED]: await timeReady('bundle'), [CHECKOUT]: await timeReady('packages/cli') }),
        async peer() {
          const ms = await timeNode(['-e', '0'], ({ exited }) => exited);
          return { [INSTALLED]: ms, [CHECKOUT]: ms };
        },
      });
    }
    return matches;
  },
};
