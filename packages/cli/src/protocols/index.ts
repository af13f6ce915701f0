import { jet } from './jet.ts';
import type { Protocol } from './protocol.ts';
import { proxy } from './proxy.ts';
import { pt } from './pt.ts';
import { rdg } from './rdg.ts';
import { rpch } from './rpch.ts';
import { tor } from './tor.ts';

// Transports come last: their schemes are known only to their own table, which has to be loaded to ask.
export const PROTOCOLS: readonly Protocol[] = [jet, proxy, rpch, rdg, tor, pt];
