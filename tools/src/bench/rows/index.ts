import type { Row } from '../row.ts';
import { connectionRows } from './connections.ts';
import { jetRows } from './jet.ts';
import { proxyprotoRows } from './proxyproto.ts';

export const ROWS: readonly Row[] = [...proxyprotoRows, ...jetRows, ...connectionRows];
