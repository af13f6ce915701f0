// The three ways to open a link (section 2): certificates up front, renegotiation, and in-protocol.
import { createSecureContext, type DetailedPeerCertificate } from 'node:tls';
import { codeOf, exactly, ProtocolError } from '@wayleave/core';
import { CellCommand, cellParser, CertType, decodeNetinfo, encodeCell, encodeNetinfo } from '@wayleave/core/tor';
import { encodeVersions, negotiateVersion, requireIdentity, verifyResponder } from '@wayleave/core/tor';
import type { LinkAgreement, Netinfo, RelayIdentity } from '@wayleave/core/tor';
import { acceptTls, readMessage, startTls, type TlsConnection } from '@wayleave/net';
import { certificateOf } from '../keys/link-keys.ts';
import { LINK_TLS, peerCertificate, tlsIdentity } from '../link/link-tls.ts';
import { initiateInProtocol, netinfoOf, remoteHost, respondInProtocol, type LinkOpener } from '../link/open-link.ts';
import { asksForVersion1, HelloRecorder } from './hellos.ts';
import { renegotiate, showChainOnRenegotiation, showsInProtocol } from './renegotiation.ts';
import { rsaAuth } from './rsa-auth.ts';

const CHAIN = [CertType.rsaLink, CertType.rsaIdentity];
const VERSION_1_CIPHERS = 'DHE-RSA-AES256-SHA:DHE-RSA-AES128-SHA';

/** The lowest security level admits the RSA-1024 identity certificate in a chain, and TLS 1.0. */
const tlsWith = (ciphers: string) =>
  ({
    ...LINK_TLS,
    ciphers: `${ciphers}:@SECLEVEL=0`,
    minVersion: 'TLSv1',
    dhparam: 'auto',
    rejectUnauthorized: false,
  }) as const;

const ANY_VERSION = tlsWith(`${LINK_TLS.ciphers}:${VERSION_1_CIPHERS}`);
const VERSION_1 = { ...tlsWith(VERSION_1_CIPHERS), maxVersion: 'TLSv1.2' } as const;

export const legacyLinks: LinkOpener = {
  async accept(connection, acceptance) {
    const { now, own } = acceptance;
    const upFront = await readMessage(connection, asksForVersion1);
    const recorder = new HelloRecorder(connection);
    if (upFront) {
      const socket = await acceptTls(recorder, { ...VERSION_1, ...tlsIdentity(own.keys, CHAIN), requestCert: true });
      return { version: 1, peer: initiatorIdentity(socket, now), peerAddresses: [], socket, initiated: false };
    }

    // A context of its own, since it is changed. Naming a `ca` gives it a store of its own too.
    const identity = tlsIdentity(own.keys);
    const secureContext = createSecureContext({ ...ANY_VERSION, ...identity, ca: identity.cert });
    const socket = await acceptTls(recorder, { secureContext, allowRenegotiation: true });
    const methods = rsaAuth(own.keys.rsaAuthKey, socket, recorder.randoms('server'));
    let renegotiated = false;
    socket.once('secure', () => (renegotiated = socket.getProtocol() !== 'TLSv1.3'));
    showChainOnRenegotiation(socket, secureContext, certificateOf(own.keys, CertType.rsaIdentity));
    socket.unshift(await readMessage(socket, exactly(1)));
    socket.disableRenegotiation();
    if (!renegotiated) return respondInProtocol(socket, acceptance, methods);
    const agreement = await agreeOnVersion2(socket, netinfoOf(acceptance, remoteHost(socket)));
    return { ...agreement, peer: initiatorIdentity(socket, now), socket, initiated: false };
  },

  async initiate(connection, approach) {
    const { now, own, expected, version } = approach;
    const recorder = new HelloRecorder(connection);
    // Renegotiation and AUTH0001 both end with TLS 1.2. The chain is only sent if the responder asks for it.
    const tls = version === 1 ? VERSION_1 : ({ ...ANY_VERSION, maxVersion: 'TLSv1.2' } as const);
    const socket = await startTls(recorder, { ...tls, ...(own && tlsIdentity(own.keys, CHAIN)) });
    const first = peerCertificate(socket);
    const upFront = chainOf(socket).length > 1;
    if (!upFront && (version === undefined ? showsInProtocol(first) : version > 2)) {
      return initiateInProtocol(
        socket,
        approach,
        own && rsaAuth(own.keys.rsaAuthKey, socket, recorder.randoms('client')),
      );
    }
    if (!upFront) await renegotiate(socket);
    const peer = requireIdentity(chainIdentity(socket, now), expected);
    if (upFront) return { version: 1, peer, peerAddresses: [], socket, initiated: true };
    return { ...(await agreeOnVersion2(socket, netinfoOf(approach, approach.host))), peer, socket, initiated: true };
  },
};

/** The first two certificates that the peer sent in TLS. */
function chainOf(socket: TlsConnection): Buffer[] {
  const leaf = socket.getPeerCertificate(true) as Partial<DetailedPeerCertificate> | null;
  const issuer = leaf?.issuerCertificate === leaf ? undefined : leaf?.issuerCertificate;
  return [leaf?.raw, issuer?.raw].filter((der) => der !== undefined);
}

function chainIdentity(socket: TlsConnection, now: number): RelayIdentity {
  const chain = chainOf(socket);
  const certificates = new Map(chain.map((der, index) => [index === 0 ? CertType.rsaLink : CertType.rsaIdentity, der]));
  return verifyResponder(certificates, chain[0] ?? Buffer.alloc(0), now);
}

/** An initiator whose certificates are missing or wrong is not turned away, but counts as a client. */
function initiatorIdentity(socket: TlsConnection, now: number): RelayIdentity | undefined {
  try {
    return chainIdentity(socket, now);
  } catch (error) {
    if (codeOf(error) === 'TOR_BAD_CERTIFICATE') return undefined;
    throw error;
  }
}

/** Both sides do the same: VERSIONS, then NETINFO, with nothing between (section 4). */
async function agreeOnVersion2(socket: TlsConnection, netinfo: Netinfo): Promise<Omit<LinkAgreement, 'peer'>> {
  async function exchange(command: number, payload: Buffer): Promise<Buffer> {
    socket.write(encodeCell(2, { command, payload }));
    const cell = await readMessage(socket, cellParser(2));
    if (cell.command === command) return cell.payload;
    throw new ProtocolError('TOR_UNEXPECTED_CELL', `cell ${cell.command} has no place in a version 2 handshake`);
  }
  const version = negotiateVersion([2], await exchange(CellCommand.versions, encodeVersions([2])));
  return { version, peerAddresses: decodeNetinfo(await exchange(CellCommand.netinfo, encodeNetinfo(netinfo))).mine };
}
