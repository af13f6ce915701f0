import type { Row } from '../row.ts';
import { connectionRows } from './connections.ts';
import { jetRows } from './jet.ts';
import { obfs4Row } from './obfs4.ts';
import { proxyprotoRows } from './proxyproto.ts';
import { rdGatewayRow } from './rd-gateway.ts';
import { rpchRow } from './rpch.ts';
import { startUpRow } from './start-up.ts';
import { torDirectoryRow } from './tor-directory.ts';
import { torRows } from './tor.ts';

export const ROWS: readonly Row[] = [
  ...proxyprotoRows,
  ...jetRows,
  obfs4Row,
  ...torRows,
  torDirectoryRow,
  rpchRow,
  rdGatewayRow,
  ...connectionRows,
  startUpRow,
];
