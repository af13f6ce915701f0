import type { Protocol } from './protocol.ts';

export const pt: Protocol = { commands: {} };
