// Loads a cached Tor directory in a process of its own, and prints what that cost.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createTorNetworkClient } from '@wayleave/tor-link';

const [stateDir = ''] = process.argv.slice(2);
const client = await createTorNetworkClient({
  torNetwork: readFileSync(join(stateDir, 'torrc'), 'utf8'),
  stateDir,
  dial: () => Promise.reject(new Error('the cache was not enough')),
});

const stalls = monitorEventLoopDelay({ resolution: 1 });
const [started, cpu, resident] = [performance.now(), process.cpuUsage(), process.memoryUsage.rss()];
stalls.enable();
await client.ready();
const ms = performance.now() - started;
const { user, system } = process.cpuUsage(cpu);
await client.close();
console.log(
  JSON.stringify({
    ms,
    cpuMs: (user + system) / 1000,
    megabytes: (process.resourceUsage().maxRSS * 1024 - resident) / 1e6,
    stallMs: stalls.max / 1e6,
  }),
);
