import type { Protocol } from './protocol.ts';

export const tor: Protocol = { commands: {} };
