import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, release } from 'node:os';
import { parseArgs } from 'node:util';
import { closeAll, isLoopbackOnly, withCleanup } from '@wayleave/testkit';
import { measureCosts } from './costs.ts';
import { compileLoad, Load } from './load.ts';
import type { Row, Sample, Timing } from './row.ts';
import { ROWS } from './rows/index.ts';
import { digits, formatTable, replaceReport, type Result } from './table.ts';

const PAGE = new URL('../../../docs/performance.md', import.meta.url);
const CONGESTION_CONTROL = '/proc/sys/net/ipv4/tcp_congestion_control';
const DEFAULT_ROUNDS = 5;
const USAGE = `Usage: npm run bench -- [ROW...] [--rounds N] [--seconds S] [--write]
       npm run bench -- --costs [--write]
Rows: ${ROWS.map(({ name }) => name).join(', ')}
--write puts the table in docs/performance.md. It needs every row, and ${DEFAULT_ROUNDS} rounds or more.
--costs measures what a stream costs each role, in place of the rows.`;

function readArguments(): { rows: readonly Row[]; rounds: number; timing: Timing; write: boolean; costs: boolean } {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: String(DEFAULT_ROUNDS) },
      seconds: { type: 'string', default: '1.25' },
      costs: { type: 'boolean', default: false },
      write: { type: 'boolean', default: false },
    },
  });
  const [rounds, ms] = [Number(values.rounds), Math.round(Number(values.seconds) * 1000)];
  const unknown = positionals.find((name) => !ROWS.some((row) => row.name === name));
  if (unknown !== undefined) throw new Error(`there is no row "${unknown}"`);
  if (!Number.isInteger(rounds) || rounds < 1 || !(ms > 0)) throw new Error('--rounds and --seconds must be positive');
  if (values.write && (positionals.length > 0 || rounds < DEFAULT_ROUNDS)) throw new Error('--write needs a full run');
  const rows = ROWS.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  return { rows, rounds, timing: { ms, warmMs: Math.round(ms / 4) }, write: values.write, costs: values.costs };
}

async function measure(row: Row, rounds: number, timing: Timing): Promise<Result[]> {
  const results: Result[] = [];
  for (const match of await row.prepare(timing)) {
    const samples = { ours: [] as Sample[], peer: [] as Sample[] };
    for (let round = 0; round < rounds; round++) {
      // Neither always goes first.
      const order = round % 2 === 0 ? (['peer', 'ours'] as const) : (['ours', 'peer'] as const);
      for (const side of order) {
        const trial = match[side];
        if (trial) samples[side].push(await trial());
      }
    }
    results.push({ work: row.work, peerName: row.peer, variant: match.variant, figures: match.figures, ...samples });
  }
  return results;
}

function describeRun(rounds: number, { ms }: Timing): string {
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, Linux ${/^[\d.]+/.exec(release())?.[0]}`;
  const tcp = readFileSync(CONGESTION_CONTROL, 'utf8').trim();
  const { node, openssl } = process.versions;
  return `${machine} (TCP ${tcp} on loopback), Node ${node}, OpenSSL ${openssl}. Rounds: ${rounds} of ${ms / 1000} s each.`;
}

/** No contender can be faster than this. */
async function describeCeiling(timing: Timing): Promise<string> {
  const load = await Load.start();
  const rateOf = async (command: 'download' | 'short', unit: number): Promise<string> => {
    const { count, seconds } = await load.run({ command, port: load.port, streams: 1, ...timing });
    return digits(count / unit / seconds);
  };
  const [bulk, short] = [await rateOf('download', 1e6), await rateOf('short', 1)];
  return `With no relay, one stream of the load generator makes ${bulk} MB/s, or ${short} connections/s.`;
}

async function main({ rows, rounds, timing, write, costs }: ReturnType<typeof readArguments>): Promise<void> {
  // BBR's pacing would be the bottleneck on loopback. The setting is the namespace's own, and any may choose Reno.
  if (isLoopbackOnly()) writeFileSync(CONGESTION_CONTROL, 'reno');
  await compileLoad();
  if (costs) return publish(await measureCosts(timing), 'costs', write);
  const ceiling = await withCleanup(() => describeCeiling(timing));
  const results: Result[] = [];
  for (const row of rows) {
    const started = performance.now();
    try {
      results.push(...(await withCleanup(() => measure(row, rounds, timing))));
      console.error(`${row.name}: ${Math.round((performance.now() - started) / 1000)} s`);
    } catch (error) {
      console.error(`${row.name}: not measured: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
  publish(`${describeRun(rounds, timing)}\n${ceiling}\n\n${formatTable(results)}`, 'bench', write);
}

function publish(report: string, name: string, write: boolean): void {
  console.log(report);
  if (write && process.exitCode) console.error('docs/performance.md is unchanged, since a row is missing');
  else if (write) writeFileSync(PAGE, replaceReport(readFileSync(PAGE, 'utf8'), report, name));
}

// The shell's proxies and options must not reach a role, and extra certificates slow the start of any Node.
for (const name of Object.keys(process.env)) {
  if (/^(https?|all|no)_proxy$|^(WAYLEAVE|TOR_PT)_|^NODE_(EXTRA_CA_CERTS|OPTIONS)$/i.test(name))
    delete process.env[name];
}

let settings;
try {
  settings = readArguments();
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`);
  process.exit(64);
}
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => void closeAll().finally(() => process.exit(130)));
await main(settings).finally(closeAll);
