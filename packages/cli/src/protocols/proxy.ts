import type { Protocol } from './protocol.ts';

export const proxy: Protocol = { commands: {} };
