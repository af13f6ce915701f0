import { ProtocolError, type HostPort, type Parsed } from '@wayleave/core';
import type { Origin } from '@wayleave/net';
import { pack, unpack } from './store/msgpack.ts';

const LENGTH_BYTES = 2;
const MAX_BODY_BYTES = 512;

/** What one relay tells another ahead of a client's own bytes: a 16-bit length, then this in MessagePack. */
export interface ClusterHello {
  token: string;
  remote?: HostPort | undefined;
  local?: HostPort | undefined;
}

export function encodeClusterHello(token: string, { remote, local }: Origin): Buffer {
  const body = pack({ token, remote: hostPortOf(remote), local: hostPortOf(local) } satisfies ClusterHello);
  return Buffer.concat([Buffer.from([body.length >> 8, body.length & 0xff]), body]);
}

export function parseClusterHello(bytes: Buffer): Parsed<ClusterHello> | undefined {
  if (bytes.length < LENGTH_BYTES) return undefined;
  if (bytes.readUInt16BE(0) > MAX_BODY_BYTES) throw notAMember();
  const length = LENGTH_BYTES + bytes.readUInt16BE(0);
  if (bytes.length < length) return undefined;
  try {
    const { token, remote, local } = unpack(bytes.subarray(LENGTH_BYTES, length)) as Record<string, unknown>;
    if (typeof token === 'string')
      return { value: { token, remote: hostPortOf(remote), local: hostPortOf(local) }, length };
  } catch {
    // It is not MessagePack, or not a map.
  }
  throw notAMember();
}

export function notAMember(): ProtocolError {
  return new ProtocolError('JET_NOT_A_MEMBER', 'the cluster port is only for relays that share this store');
}

function hostPortOf(value: unknown): HostPort | undefined {
  const { host, port } = (value ?? {}) as Record<string, unknown>;
  return typeof host === 'string' && typeof port === 'number' ? { host, port } : undefined;
}
