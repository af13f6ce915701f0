import { TLSSocket } from 'node:tls';
import { TlvType, type ProxyTlvs } from '@wayleave/core/proxy';
import type { Origin, Session } from '@wayleave/net';

/** What the forwarder puts in a v2 header. A TLS listener always adds the SSL, ALPN and authority TLVs. */
export interface TlvOptions {
  /** Passes on the TLVs of the header that came in. */
  keepTlvs?: boolean | undefined;
  checksum?: boolean | undefined;
  /** Sends the id under which the connection is logged, unless one is passed on. */
  uniqueId?: boolean | undefined;
  /** Adds the client's whole certificate to the SSL TLV. */
  clientCertificate?: boolean | undefined;
}

/** The spec asks only that it is not zero. OpenSSL calls this one "unspecified". */
const NOT_VERIFIED = 1;
const TLS_TYPES: number[] = [TlvType.alpn, TlvType.authority, TlvType.ssl];

export function outgoingTlvs(session: Session, origin: Origin, options: TlvOptions): ProxyTlvs {
  const { connection } = session;
  const kept = options.keepTlvs ? origin.proxy?.header.tlvs : undefined;
  const ours = connection instanceof TLSSocket ? describeTls(connection, options) : undefined;
  return {
    ...kept,
    ...ours,
    checksum: options.checksum || kept?.checksum,
    uniqueId: kept?.uniqueId ?? (options.uniqueId ? Buffer.from(session.id) : undefined),
    // A receiver that takes the last of a type must not find a stale one behind ours.
    other: kept?.other?.filter(({ type }) => type !== TlvType.crc32c && !(ours && TLS_TYPES.includes(type))),
  };
}

function describeTls(socket: TLSSocket, { clientCertificate }: TlvOptions): ProxyTlvs {
  const { raw, subject } = (socket.getPeerCertificate() ?? {}) as {
    raw?: Buffer;
    subject?: { CN?: string | string[] };
  };
  const { servername } = socket as { servername?: string | false | null };
  return {
    alpn: socket.alpnProtocol || undefined,
    authority: servername || undefined,
    ssl: {
      tls: true,
      certificateInConnection: raw !== undefined && !socket.isSessionReused(),
      certificateInSession: raw !== undefined,
      verifyResult: raw && socket.authorized ? 0 : NOT_VERIFIED,
      version: socket.getProtocol() ?? undefined,
      cipher: socket.getCipher()?.name,
      commonName: [subject?.CN].flat()[0],
      clientCertificate: clientCertificate ? raw : undefined,
    },
  };
}
