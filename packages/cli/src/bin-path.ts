import { fileURLToPath } from 'node:url';

/** The `wayleave` program of this installation. */
export const WAYLEAVE_BIN = fileURLToPath(new URL('../bin/wayleave.js', import.meta.url));
