import type { Transport } from '../transport.ts';
import { meekClient } from './client.ts';
import { meekServer } from './server.ts';

export const meek: Transport = { client: meekClient, server: meekServer };
