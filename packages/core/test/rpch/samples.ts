import { encodePdu } from '../../src/rpch/pdu.ts';
import { encodeRts } from '../../src/rpch/rts/codec.ts';

export const SAMPLE_FIELDS = {
  connection: '11'.repeat(16),
  channel: '22'.repeat(16),
  predecessor: '33'.repeat(16),
  successor: '44'.repeat(16),
  group: '55'.repeat(16),
  window: 65_536,
  timeout: 120_000,
  lifetime: 131_072,
  keepAlive: 300_000,
  client: '192.0.2.7',
  to: 'client',
  ack: { bytesReceived: 0, availableWindow: 8192, channel: '22'.repeat(16) },
  pingBytes: 20,
};

export const sampleOf = (name) => encodeRts(name, SAMPLE_FIELDS);

/** An RPC request of that length in all. */
export const rpcPdu = (length, callId = 0) => encodePdu(0, 3, callId, [Buffer.alloc(length - 16, callId)]);
