import { fileURLToPath } from 'node:url';

/** The `wayleave` program of this installation. */
export const WAYLEAVE_BIN = fileURLToPath(new URL('../bin/wayleave.js', import.meta.url));

export const DEFAULT_TOPOLOGY = fileURLToPath(new URL('../topologies/default.toml', import.meta.url));
