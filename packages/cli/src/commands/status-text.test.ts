import { expect, test } from 'vitest';
import { formatStatus } from './status-text.ts';

const client = '[2001:db8:1234:5678:9abc:def0:1234:5678]:65535';
const busy = (name: string) => ({
  name,
  command: 'jet-relay',
  pid: 4_194_303,
  state: 'ready',
  restarts: 12,
  uptimeMs: 1e9,
  open: 20_000,
  accepted: 1e9,
  rates: { accepted: 1234.5, received: 123e6, sent: 123e6 },
  errors: { JET_BAD_PACKET: 123_456 },
  addresses: [`wss://${client}`, `tcp://${client}`],
  connections: [
    { id: '02qP0VPsyv', client, details: { service: 'x'.repeat(200) }, ageMs: 1, received: 1e9, sent: 1e9 },
  ],
});

test('long names, addresses and figures fit 80 columns, and what identifies them stays', () => {
  const text = formatStatus([busy(`${'long-'.repeat(12)}web`), busy(`${'long-'.repeat(12)}ssh`)], 80);
  expect(text.split('\n').filter((line) => line.length > 80)).toEqual([]);
  for (const kept of ['web ', 'ssh ', '4194303', '02qP0VPsyv', `  ${client}\n`, `tcp://${client}`])
    expect(text).toContain(kept);
});
