import type { Transport } from '../transport.ts';
import { obfs4Client } from './client.ts';
import { obfs4Server } from './server.ts';

export const obfs4: Transport = { client: obfs4Client, server: obfs4Server };
