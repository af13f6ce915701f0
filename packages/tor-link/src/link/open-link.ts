import { CertType, ed25519Auth, InitiatorHandshake, ResponderHandshake } from '@wayleave/core/tor';
import type { AuthMethod, ClaimedIdentity, LinkAgreement, LinkCredentials } from '@wayleave/core/tor';
import type { LinkHandshake, Netinfo } from '@wayleave/core/tor';
import { acceptTls, readMessage, startTls, type Connection, type TlsConnection } from '@wayleave/net';
import { certificateOf, type LinkKeys } from '../keys/link-keys.ts';
import { LINK_TLS, peerCertificate, responderTls } from './link-tls.ts';

const LARGEST_CELL = 7 + 0xffff;

/** How a relay presents itself. */
export interface OwnRelay {
  keys: LinkKeys;
  /** Its IP addresses. */
  addresses: readonly string[];
}

export interface Acceptance {
  now: number;
  own: OwnRelay;
}

interface Approach {
  now: number;
  /** A client has none. */
  own?: OwnRelay | undefined;
  expected: ClaimedIdentity;
  /** The IP address that was dialled, for NETINFO. */
  host: string;
  /** Offers only this link version. */
  version?: number | undefined;
}

export interface OpenedLink extends LinkAgreement {
  socket: TlsConnection;
  initiated: boolean;
}

/** Turns a connection into a link, from either side. */
export interface LinkOpener {
  accept(connection: Connection, acceptance: Acceptance): Promise<OpenedLink>;
  initiate(connection: Connection, approach: Approach): Promise<OpenedLink>;
}

export const inProtocolLinks: LinkOpener = {
  async accept(connection, acceptance) {
    return respondInProtocol(await acceptTls(connection, responderTls(acceptance.own.keys)), acceptance);
  },
  async initiate(connection, approach) {
    // No authority vouches for a relay's certificate. The CERTS cell does, and it is checked against the identity.
    const socket = await startTls(connection, { ...LINK_TLS, rejectUnauthorized: false });
    return initiateInProtocol(socket, approach);
  },
};

export function remoteHost({ origin: { remote } }: Connection): string | undefined {
  return remote && 'host' in remote ? remote.host : undefined;
}

/** A client tells neither its time nor its addresses. */
export function netinfoOf({ now, own }: Acceptance | Approach, yours: string | undefined): Netinfo {
  return { time: own ? Math.floor(now / 1000) : 0, yours, mine: own?.addresses ?? [] };
}

function credentialsOf({ keys }: OwnRelay, socket: TlsConnection, moreMethods: readonly AuthMethod[]): LinkCredentials {
  const method = ed25519Auth(keys.authKey, (label, context) => socket.exportKeyingMaterial(32, label, context));
  return { identity: keys.identity, certificates: keys.certificates, authMethods: [method, ...moreMethods] };
}

export async function respondInProtocol(
  socket: TlsConnection,
  acceptance: Acceptance,
  moreMethods: readonly AuthMethod[] = [],
): Promise<OpenedLink> {
  const { now, own } = acceptance;
  const tlsCertificate = certificateOf(own.keys, CertType.rsaLink);
  const options = { now, tlsCertificate, netinfo: netinfoOf(acceptance, remoteHost(socket)) };
  const handshake = new ResponderHandshake(options, credentialsOf(own, socket, moreMethods));
  return { ...(await drive(socket, handshake)), socket, initiated: false };
}

export async function initiateInProtocol(
  socket: TlsConnection,
  approach: Approach,
  moreMethods: readonly AuthMethod[] = [],
): Promise<OpenedLink> {
  const { now, own, expected, host, version } = approach;
  const versions = version === undefined ? undefined : [version];
  const options = { now, versions, tlsCertificate: peerCertificate(socket), netinfo: netinfoOf(approach, host) };
  const handshake = new InitiatorHandshake(options, expected, own && credentialsOf(own, socket, moreMethods));
  return { ...(await drive(socket, handshake)), socket, initiated: true };
}

async function drive(socket: TlsConnection, handshake: LinkHandshake): Promise<LinkAgreement> {
  for (;;) {
    const output = handshake.takeOutput();
    if (output.length > 0) socket.write(output);
    if (handshake.agreement) return handshake.agreement;
    const cell = await readMessage(socket, handshake.parse, LARGEST_CELL);
    // The exporter of a closed socket throws.
    if (socket.errored) throw socket.errored;
    handshake.receive(cell);
  }
}
