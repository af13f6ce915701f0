// How the transports that pose as web traffic reach their server.
import { createHash, randomInt } from 'node:crypto';
import { isIP } from 'node:net';
import { checkServerIdentity, type DetailedPeerCertificate } from 'node:tls';
import { formatAddress, isValidHost, parseHostPort, ProtocolError, type Address } from '@wayleave/core';
import { describeStatus, type ResponseHead } from '@wayleave/core/http';
import { badArgument, type Args } from '@wayleave/core/pt';
import { dialWithHandshake, requireHostPort, startTls } from '@wayleave/net';
import type { Connection, Dialer, DialOptions } from '@wayleave/net';
import { booleanArgument, parsedArgument } from '../arguments.ts';
import type { TransportClientOptions } from '../transport.ts';
import { pathArgument, urlArgument, type WebUrl } from './arguments.ts';

/** Dials, starts TLS if the URL has it, and runs `handshake` under the same deadline. */
type WebDialer = <T>(
  below: Dialer,
  target: Address,
  options: DialOptions | undefined,
  handshake: (connection: Connection, url: WebUrl) => Promise<T>,
) => Promise<T>;

/** With `url` the target is ignored, since such bridge lines carry a made-up address. */
export function webDialer(args: Args, { ca }: TransportClientOptions = {}): WebDialer {
  const [given, path = '/', tls] = [urlArgument(args), pathArgument(args), booleanArgument(args, 'tls')];
  const addr = parsedArgument(args, 'addr', parseHostPort);
  const front = parsedArgument(args, 'front', (text) => parseHostPort(text, given?.secure === false ? 80 : 443));
  const imitated = namesArgument(args, 'sni-imitation');
  const serverNames = namesArgument(args, 'servername') ?? imitated;
  const [certDomain] = namesArgument(args, 'cert-domain') ?? [];
  const pin = pinArgument(args);

  function urlFor(target: Address): WebUrl {
    const address = requireHostPort(target);
    const secure = tls ?? address.port === 443;
    const withoutZone = formatAddress(address).replace(/%.*]/, ']');
    return { secure, address, host: withoutZone.replace(secure ? /:443$/ : /:80$/, ''), path };
  }

  async function secured(plain: Connection, ownName: string): Promise<Connection> {
    const announced = serverNames?.[randomInt(serverNames.length)] ?? ownName;
    // An imitated name is only for show.
    const host = certDomain ?? (imitated ? ownName : announced);
    const connection = await startTls(plain, {
      host,
      ca,
      servername: isIP(announced) ? undefined : announced,
      ALPNProtocols: ['http/1.1'],
      rejectUnauthorized: !pin,
      checkServerIdentity: (_announced, certificate) => checkServerIdentity(host.replace(/%.*/, ''), certificate),
    });
    if (!pin) return connection;
    if (!chainHashes(connection.getPeerCertificate(true)).some((hash) => hash.equals(pin))) {
      throw new ProtocolError('TLS_UNTRUSTED', "the server's certificate is not the one that cert pins");
    }
    connection.origin = { ...connection.origin, identity: 'the pinned certificate' };
    return connection;
  }

  return async (below, target, options, handshake) => {
    const url = given ?? urlFor(target);
    const visible = front ?? url.address;
    return dialWithHandshake(below, addr ?? visible, { ...options, plainHttp: !url.secure }, async (plain) => {
      plain.origin = { ...plain.origin, identity: undefined };
      return handshake(url.secure ? await secured(plain, visible.host) : plain, url);
    });
  };
}

function namesArgument(args: Args, name: string): string[] | undefined {
  const names = args[name]
    ?.split(',')
    .map((each) => each.trim())
    .filter(Boolean);
  if (names && !names.every(isValidHost)) throw badArgument(name, 'is not a host name');
  return names?.length ? names : undefined;
}

function pinArgument({ cert }: Args): Buffer | undefined {
  const pin = cert === undefined ? undefined : Buffer.from(cert, 'base64');
  if (pin && pin.length !== 32) throw badArgument('cert', 'is not the base64 of a SHA-256 hash');
  return pin;
}

/**
 * webtunnel's pin folds the certificates' hashes together, the server's own first. Node may add a root that was not
 * sent, so there is one for each length of chain.
 */
function chainHashes(certificate: DetailedPeerCertificate | undefined, earlier?: Buffer, depth = 0): Buffer[] {
  if (!certificate?.raw || depth > 10) return [];
  const own = createHash('sha256').update(certificate.raw).digest();
  const hash = earlier ? createHash('sha256').update(earlier).update(own).digest() : own;
  return [hash, ...chainHashes(certificate.issuerCertificate, hash, depth + 1)];
}

export function refusedBy(transport: string, response: ResponseHead): ProtocolError {
  return new ProtocolError('PT_HTTP_REFUSED', `the ${transport} server answered ${describeStatus(response)}`, {
    hint: "check the bridge's url, and the web server in front of it",
  });
}
