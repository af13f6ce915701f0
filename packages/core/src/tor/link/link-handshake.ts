// The in-protocol handshake of section 4, for link versions 3 and later.
import { createHash, randomBytes } from 'node:crypto';
import { ProtocolError } from '../../errors.ts';
import type { Parsed } from '../../parser.ts';
import { CellCommand, CertType } from '../constants.ts';
import { isIdentity, type ClaimedIdentity, type RelayIdentity } from '../keys.ts';
import { hash, join, readerOf, u16 } from '../wire.ts';
import { badAuthentication, makeAuthentication, verifyAuthentication, type AuthMethod } from './authenticate.ts';
import { cellParser, encodeCell, UNNEGOTIATED, type Cell } from './cell.ts';
import { verifyResponder } from './certificate-chain.ts';
import { decodeAuthChallenge, decodeCerts, decodeNetinfo, encodeAuthChallenge, encodeCerts } from './link-cells.ts';
import { encodeNetinfo, encodeVersions, negotiateVersion, type Certificates, type Netinfo } from './link-cells.ts';

const { versions, certs, authChallenge, authenticate, netinfo, padding, vpadding, authorize } = CellCommand;

const LINK_VERSIONS: readonly number[] = [3, 4, 5];
const RESPONDER_CERTIFICATES = [
  CertType.rsaLink,
  CertType.rsaIdentity,
  CertType.signing,
  CertType.tlsLink,
  CertType.rsaToEd,
];
const MAX_HANDSHAKE_BYTES = 128 * 1024;

/** What a relay shows of itself on one link. */
export interface LinkCredentials {
  identity: RelayIdentity;
  certificates: Certificates;
  /** The preferred one first. */
  authMethods: readonly AuthMethod[];
}

export interface LinkHandshakeOptions {
  now: number;
  /** The responder's, in DER. */
  tlsCertificate: Buffer;
  netinfo: Netinfo;
  versions?: readonly number[] | undefined;
}

export interface LinkAgreement {
  version: number;
  /** `undefined` for a client, which proves nothing. */
  peer: RelayIdentity | undefined;
  /** The IP addresses that the peer calls its own. */
  peerAddresses: readonly string[];
}

interface HandshakeCell extends Cell {
  /** As it came, for the transcript. */
  bytes: Buffer;
}

/** The cells that may come next, each with what to do about it. */
type State = Readonly<Record<number, (payload: Buffer) => State>>;

/** Give `receive` what `parse` finds, and send `takeOutput`, until there is an `agreement`. */
export abstract class LinkHandshake {
  agreement: LinkAgreement | undefined;
  protected state: State = {};
  protected peer: RelayIdentity | undefined;
  protected readonly sent = createHash('sha256');
  protected readonly received = createHash('sha256');
  protected readonly options: LinkHandshakeOptions;
  #version: number | undefined;
  #output: Buffer[] = [];
  #receivedBytes = 0;

  constructor(options: LinkHandshakeOptions) {
    this.options = options;
  }

  readonly parse = (bytes: Buffer): Parsed<HandshakeCell> | undefined => {
    // What is not Tor at all is refused by its third byte, without waiting for a whole cell.
    if (this.#version === undefined && bytes.length > 2) this.#checkOrder(bytes.readUInt8(2));
    const parsed = cellParser(this.#version ?? UNNEGOTIATED)(bytes);
    return parsed && { ...parsed, value: { ...parsed.value, bytes: bytes.subarray(0, parsed.length) } };
  };

  receive(cell: HandshakeCell): void {
    this.#checkOrder(cell.command);
    if ((this.#receivedBytes += cell.bytes.length) > MAX_HANDSHAKE_BYTES) {
      throw new ProtocolError('HANDSHAKE_TOO_LARGE', `the link handshake is over ${MAX_HANDSHAKE_BYTES} bytes`);
    }
    // CLOG covers all that came before AUTHENTICATE.
    if (cell.command !== authenticate) this.received.update(cell.bytes);
    this.state = this.state[cell.command]?.(cell.payload) ?? this.state;
  }

  takeOutput(): Buffer {
    return Buffer.concat(this.#output.splice(0));
  }

  protected send(command: number, payload: Buffer): void {
    const version = command === versions ? undefined : this.#version;
    const bytes = encodeCell(version ?? UNNEGOTIATED, { command, payload });
    this.sent.update(bytes);
    this.#output.push(bytes);
  }

  protected sendVersions(): void {
    this.send(versions, encodeVersions(this.options.versions ?? LINK_VERSIONS));
  }

  protected sendCerts({ certificates }: LinkCredentials, types: readonly number[]): void {
    this.send(certs, encodeCerts([...certificates].filter(([type]) => types.includes(type))));
  }

  protected negotiate(payload: Buffer): void {
    this.#version = negotiateVersion(this.options.versions ?? LINK_VERSIONS, payload);
  }

  protected finish(payload: Buffer): State {
    const { mine } = decodeNetinfo(payload);
    this.agreement = { version: this.#version ?? UNNEGOTIATED, peer: this.peer, peerAddresses: mine };
    return {};
  }

  #checkOrder(command: number): void {
    const ignorable: number[] = [vpadding, this.#version === undefined ? authorize : padding];
    if (command in this.state || ignorable.includes(command)) return;
    throw new ProtocolError('TOR_UNEXPECTED_CELL', `cell ${command} has no place at this point of a link handshake`);
  }
}

export class InitiatorHandshake extends LinkHandshake {
  /** A client has no credentials. */
  constructor(options: LinkHandshakeOptions, expected: ClaimedIdentity, credentials?: LinkCredentials) {
    super(options);
    const awaitNetinfo: State = {
      [netinfo]: (payload) => {
        this.send(netinfo, encodeNetinfo(options.netinfo));
        return this.finish(payload);
      },
    };
    const awaitChallenge = (responder: RelayIdentity): State => ({
      [authChallenge]: (payload) => {
        const offered = decodeAuthChallenge(payload);
        const method = credentials?.authMethods.find((each) => offered.includes(each.type) && each.suits(responder));
        if (credentials && method) this.#authenticate(credentials, method, responder);
        return awaitNetinfo;
      },
    });
    const awaitCerts: State = {
      [certs]: (payload) => {
        this.peer = verifyResponder(decodeCerts(payload), options.tlsCertificate, options.now);
        return awaitChallenge(requireIdentity(this.peer, expected));
      },
    };
    this.state = {
      [versions]: (payload) => {
        this.negotiate(payload);
        return awaitCerts;
      },
    };
    this.sendVersions();
  }

  #authenticate(credentials: LinkCredentials, method: AuthMethod, responder: RelayIdentity): void {
    this.sendCerts(credentials, method.certificateTypes);
    const logs = [this.received, this.sent].map((log) => log.copy().digest());
    const transcript = join(...logs, hash('sha256', this.options.tlsCertificate));
    const body = makeAuthentication(method, { initiator: credentials.identity, responder, transcript });
    this.send(authenticate, join(u16(method.type), u16(body.length), body));
  }
}

export class ResponderHandshake extends LinkHandshake {
  constructor(options: LinkHandshakeOptions, credentials: LinkCredentials) {
    super(options);
    const awaitNetinfo: State = { [netinfo]: (payload) => this.finish(payload) };
    const awaitAuthenticate = (serverLog: Buffer, certificates: Certificates): State => ({
      [authenticate]: (payload) => {
        const reader = readerOf(payload, 'the AUTHENTICATE cell');
        const type = reader.u16be();
        const method = credentials.authMethods.find((each) => each.type === type);
        if (!method) throw badAuthentication(`is of type ${type}, which was not offered`);
        const transcript = join(serverLog, this.received.copy().digest(), hash('sha256', options.tlsCertificate));
        const known = { responder: credentials.identity, transcript, certificates, now: options.now };
        this.peer = verifyAuthentication(method, reader.take(reader.u16be()), known);
        return awaitNetinfo;
      },
    });
    this.state = {
      [versions]: (payload) => {
        this.negotiate(payload);
        this.sendVersions();
        this.sendCerts(credentials, RESPONDER_CERTIFICATES);
        const methods = credentials.authMethods.map(({ type }) => type);
        this.send(authChallenge, encodeAuthChallenge(randomBytes(32), methods));
        const serverLog = this.sent.copy().digest();
        this.send(netinfo, encodeNetinfo(options.netinfo));
        return { ...awaitNetinfo, [certs]: (list) => awaitAuthenticate(serverLog, decodeCerts(list)) };
      },
    };
  }
}

export function requireIdentity(proven: RelayIdentity, expected: ClaimedIdentity): RelayIdentity {
  if (isIdentity(proven, expected)) return proven;
  const actual = proven.fingerprint.equals(expected.fingerprint)
    ? 'its Ed25519 key differs'
    : `it is ${proven.fingerprint.toString('hex').toUpperCase()}`;
  throw new ProtocolError('TOR_WRONG_IDENTITY', `the relay is not the one named: ${actual}`, {
    hint: 'ask its operator for its current hop',
  });
}
