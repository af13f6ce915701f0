// The payload of a relay cell (6.1). Many stand back to back in one buffer, so each is found by its offset.
import { randomFillSync } from 'node:crypto';
import { PAYLOAD_LENGTH } from '../constants.ts';
import { malformed } from '../wire.ts';

export const RelayField = { command: 0, recognized: 1, streamId: 3, digest: 5, length: 9, data: 11 } as const;

export const RELAY_DATA_LENGTH = PAYLOAD_LENGTH - RelayField.data;

/** Padding begins with this many zeros, and goes on with random bytes (proposal 289). */
const ZERO_PADDING_LENGTH = 4;

// Asking the system for a few random bytes costs as much as for thousands. Each is used once.
const noise = Buffer.allocUnsafeSlow(16 * 1024);
let noiseUsed = noise.length;

export interface RelayMessage {
  command: number;
  streamId: number;
  data: Buffer;
}

/** Writes the header and the padding around `length` bytes of data that are in place already. */
export function frameRelayData(
  payloads: Buffer,
  offset: number,
  command: number,
  streamId: number,
  length: number,
): void {
  payloads[offset] = command;
  payloads.writeUInt16BE(0, offset + RelayField.recognized);
  payloads.writeUInt16BE(streamId, offset + RelayField.streamId);
  payloads.writeUInt32BE(0, offset + RelayField.digest);
  payloads.writeUInt16BE(length, offset + RelayField.length);
  if (length === RELAY_DATA_LENGTH) return;
  const padding = payloads.subarray(offset + RelayField.data + length, offset + PAYLOAD_LENGTH);
  if (noiseUsed + padding.length > noise.length) {
    randomFillSync(noise);
    noiseUsed = 0;
  }
  padding.set(noise.subarray(noiseUsed, (noiseUsed += padding.length)));
  padding.fill(0, 0, Math.min(ZERO_PADDING_LENGTH, padding.length));
}

/** Their payloads, without digests yet. */
export function encodeRelayMessages(messages: readonly RelayMessage[]): Buffer {
  const payloads = Buffer.allocUnsafe(messages.length * PAYLOAD_LENGTH);
  for (const [index, { command, streamId, data }] of messages.entries()) {
    if (data.length > RELAY_DATA_LENGTH) throw malformed(`a relay message of ${data.length} bytes`);
    payloads.set(data, index * PAYLOAD_LENGTH + RelayField.data);
    frameRelayData(payloads, index * PAYLOAD_LENGTH, command, streamId, data.length);
  }
  return payloads;
}

export function relayDataLength(payloads: Buffer, offset: number): number {
  const length = payloads.readUInt16BE(offset + RelayField.length);
  if (length > RELAY_DATA_LENGTH) throw malformed('the length in a relay cell');
  return length;
}

/** The data is a copy, so keeping it does not keep the whole read. */
export function decodeRelayMessage(payloads: Buffer, offset = 0): RelayMessage {
  const start = offset + RelayField.data;
  return {
    command: payloads.readUInt8(offset),
    streamId: payloads.readUInt16BE(offset + RelayField.streamId),
    data: Buffer.from(payloads.subarray(start, start + relayDataLength(payloads, offset))),
  };
}
