#!/usr/bin/env node
import { readFileSync, statSync } from 'node:fs';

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
