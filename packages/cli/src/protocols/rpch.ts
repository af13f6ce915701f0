import type { Protocol } from './protocol.ts';

export const rpch: Protocol = { commands: {} };
