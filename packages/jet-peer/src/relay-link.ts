import { codeOf, WayleaveError, type HostPort } from '@wayleave/core';
import { decodeRelayMessage, formatCandidateUrl, JetRefusal, refusalFor, signFor } from '@wayleave/core/jet';
import type { RelayMessage, ServiceMessage } from '@wayleave/core/jet';
import { dialWithHandshake, type Connection, type DialOptions } from '@wayleave/net';
import { nextMessage, onMessages } from '@wayleave/net/websocket';
import { dialSignalling, type WayOut } from './dial-candidate.ts';
import { claimKeyFor, type Identity, type KeyPair } from './identity.ts';

const MAX_QUEUED_BYTES = 4 * 1024 * 1024;

export interface Claim {
  name: string;
  identity: Identity;
  apiKey: string | undefined;
  /** Leaves alone a live session with the same key. */
  standBy: boolean;
  hasDirectCandidates: boolean;
}

/** Opens the service's link to its relay, and claims the name on it. */
export async function claimName(way: WayOut, claim: Claim, options: DialOptions): Promise<Connection> {
  try {
    return await claimWith(claimKeyFor(claim.identity, way.front.relay), way, claim, options);
  } catch (error) {
    if (codeOf(error) !== 'JET_NAME_TAKEN') throw error;
    // The first release holds names by the identity's own key. A relay that lies to get this claim cannot use it
    // where the name is held by the other key.
    return claimWith(claim.identity, way, claim, options);
  }
}

function claimWith(key: KeyPair, way: WayOut, claim: Claim, options: DialOptions): Promise<Connection> {
  const { relay } = way.front;
  const { name, apiKey, standBy } = claim;
  const dial = (): Promise<Connection> => dialSignalling(way, `/jet/serve/${name}`, options, apiKey);
  return dialWithHandshake(dial, relay.address, options, async (link) => {
    const greeting = decode(await nextMessage(link));
    if (greeting?.type !== 'challenge') throw new JetRefusal('JET_BAD_REQUEST', 'the relay sent no challenge');
    const signature = signFor('claim', `${name} ${greeting.challenge}`, key.privateKey);
    // Older relays refuse a URL with a path.
    const url = formatCandidateUrl({ ...relay, prefix: undefined });
    send(link, {
      type: 'claim',
      key: key.publicKey,
      signature,
      url,
      standBy,
      meets: claim.hasDirectCandidates ? 'direct' : 'relay',
    });
    const verdict = decode(await nextMessage(link));
    if (verdict?.type !== 'claimed') throw new JetRefusal('JET_BAD_REQUEST', 'the relay did not answer the claim');
    return link;
  });
}

/** Passes on the relay's messages for as long as the link lasts, and then rejects with why it ended. */
export function followLink(link: Connection, handle: (message: RelayMessage<HostPort>) => void): Promise<never> {
  return new Promise((_, reject) => {
    const onEnd = (): void => {
      reject(link.errored ?? new WayleaveError('JET_LINK_LOST', 'the relay closed the link', { fault: 'network' }));
      if (link.writable) link.end();
    };
    if (link.destroyed) onEnd();
    onMessages(link.on('end', onEnd).on('close', onEnd), (bytes) => {
      const message = decode(bytes);
      if (message) handle(message);
    });
  });
}

export function send(link: Connection, message: ServiceMessage): void {
  if (link.writableLength > MAX_QUEUED_BYTES) link.destroy(new JetRefusal('JET_BUSY', 'the relay is not reading'));
  if (link.writable) link.write(JSON.stringify(message));
}

function decode(bytes: Buffer): RelayMessage<HostPort> | undefined {
  const message = decodeRelayMessage(bytes);
  if (message?.type === 'error') throw refusalFor(message.error);
  return message;
}
