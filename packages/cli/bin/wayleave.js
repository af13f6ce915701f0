#!/usr/bin/env node
import { readFileSync, statSync } from 'node:fs';

// The kernel drops a signal that PID 1 has no handler for. These stand in until a command has its own.
if (process.pid === 1) {
  for (const [signal, number] of Object.entries({ SIGINT: 2, SIGTERM: 15 }))
    process.on(signal, () => process.listenerCount(signal) === 1 && process.exit(128 + number));
}

const inPackage = (path) => new URL(`../${path}`, import.meta.url);

/** `npm run build` bundles a checkout, which then starts in half the time. Anything compiled since outdates that. */
function hasCurrentBundle() {
  try {
    const stamps = JSON.parse(readFileSync(inPackage('build/sources.json'), 'utf8'));
    return stamps.every(([path, modifiedAt]) => statSync(inPackage(path)).mtimeMs === modifiedAt);
  } catch {
    return false;
  }
}

const { main } = await import(hasCurrentBundle() ? '../build/main.js' : '../dist/main.js');
await main(process.argv.slice(2));
