import type { Protocol } from './protocol.ts';

export const jet: Protocol = { commands: {} };
