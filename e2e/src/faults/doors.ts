// Every kind of stream listener that has a handshake, each with a real client.
import { openRoute } from '@wayleave/cli';
import type { HostPort } from '@wayleave/core';
import { dialWithHandshake, sendProxy, startTls } from '@wayleave/net';
import type { Connection, Dialer, DialOptions } from '@wayleave/net';
import { createProxy } from '@wayleave/rpch-channel';
import { inboundRole } from '@wayleave/rpch-inproxy';
import { outboundRole } from '@wayleave/rpch-outproxy';
import { closeLater, expectEcho, findProgram, type TestAddress, type TestAuthority } from '@wayleave/testkit';
import { HOP_KINDS, type StartHop } from '../hops.ts';
import { openChannel } from '../rdg/client.ts';
import { TOKEN_KEY, tokenFor } from '../rdg/gateway.ts';
import type { Language } from './claims.ts';
import { clusterDoor } from './cluster-door.ts';
import { ANY_PORT, jetOver, MORE_HOPS, tlsFlags } from './more-hops.ts';
import { launch, type Subject } from './subject.ts';
import { fetcher } from './visits.ts';

export interface Door {
  /** The role that listens comes first. */
  roles: Subject[];
  address: HostPort;
  /** Goes through the whole handshake, and gives the way to the echo if the door leads there. */
  enter(dial: Dialer, options: DialOptions): Promise<Connection | undefined>;
}

interface Place {
  echo: TestAddress;
  authority: TestAuthority;
}

export interface DoorKind {
  /** What its first bytes may be. */
  speaks: Language[];
  /** What it speaks inside TLS. */
  inside?: Language[];
  webSocketPath?: string;
  /** How long it bears silence after a client's first message, where that is more than the handshake timeout. */
  patienceMs?: number;
  open(place: Place): Promise<Door>;
}

const MINUTE_MS = 60_000;

function hopDoor(startHop: StartHop): DoorKind['open'] {
  return async ({ echo, authority }) => {
    const { hops, roles, entrance } = await startHop(echo, authority, launch);
    const enter: Door['enter'] = async (below, options) => {
      const route = closeLater(await openRoute(hops, { below, ca: authority.ca }));
      return (await route.dial(echo, options)).on('close', () => route.close());
    };
    return { roles: roles as Subject[], address: entrance, enter };
  };
}

/** A listener that forwards to the echo once these layers are through. */
function forwarder(role: 'connect' | 'proxyproto', layers: { tls?: boolean; header?: 1 | 2 }): DoorKind['open'] {
  return async ({ echo, authority }) => {
    const subject = await launch([
      ...(role === 'connect' ? [role, echo.text] : [role, '--to', echo.text]),
      ...(layers.tls ? ['--listen', 'tls://127.0.0.1:0', ...(await tlsFlags(authority))] : ANY_PORT),
      ...(layers.header ? ['--accept-proxy', '127.0.0.1'] : []),
    ]);
    const address = subject.address();
    const client = { remote: { host: '127.0.0.7', port: 7 }, local: address };
    const enter: Door['enter'] = (below, options) => {
      const dial = layers.header ? sendProxy({ version: layers.header })(below) : below;
      return dialWithHandshake(dial, address, { client, ...options }, async (connection) =>
        layers.tls ? startTls(connection, { host: address.host, ca: authority.ca }) : connection,
      );
    };
    return { roles: [subject], address, enter };
  };
}

async function admin({ echo }: Place): Promise<Door> {
  const subject = await launch(['proxyproto', '--to', echo.text, ...ANY_PORT]);
  const address = { host: '127.0.0.1', port: Number(new URL(subject.adminUrl).port) };
  return { roles: [subject], address, enter: fetcher(address, '/metrics') };
}

async function rest(): Promise<Door> {
  const subject = await launch(['jet-relay', '--listen', 'ws://127.0.0.1:0']);
  return { roles: [subject], address: subject.address(), enter: fetcher(subject.address(), '/health') };
}

/** Its clients are proxies, so each visit brings its own. */
async function rpcServer(place: Place): Promise<Door> {
  const subject = await launch(['rpch-server', ...ANY_PORT, '--tunnel', place.echo.text]);
  const address = subject.address();
  const enter: Door['enter'] = async (dial, options) => {
    const settings = { listen: ['http://127.0.0.1:0'], allow: [address.text], dial };
    const proxy = closeLater(await createProxy([inboundRole(), outboundRole({})], settings));
    const hop = `${proxy.endpoints[0]?.url.replace('http', 'rpch')}/${address.text}?dialect=v2`;
    return closeLater(await openRoute([hop])).dial(place.echo, options);
  };
  return { roles: [subject], address, enter };
}

/** RDP has no half-close, so each visit makes its own round trip. */
async function rdGateway({ echo, authority }: Place): Promise<Door> {
  const flags = ['--token-key', TOKEN_KEY, '--desktop', `echo=${echo.text}`, ...(await tlsFlags(authority))];
  // An open tunnel may be silent for as long as this allows.
  const subject = await launch(['rd-gateway', '--listen', 'https://127.0.0.1:0', '--idle-timeout', '20s', ...flags]);
  const address = subject.address();
  // Tests move the role's clock.
  const token = await tokenFor('alice', { now: Date.UTC(2200, 0) });
  const enter: Door['enter'] = (dial, options) =>
    dialWithHandshake(dial, address, options, async (connection) => {
      const tls = await startTls(connection, { host: address.host, ca: authority.ca });
      const channel = await openChannel(tls, token, 'echo');
      await expectEcho(channel, 20_000, { halfClose: false });
      return void channel.destroy();
    });
  return { roles: [subject], address, enter };
}

const outboundProxy: StartHop = async (target) => {
  const far = await MORE_HOPS['rpch, split'](target);
  const [inbound, outbound, server] = far.roles as [Subject, Subject, Subject];
  return { ...far, entrance: outbound.address(), roles: [outbound, inbound, server] };
};

const ptSocks: StartHop = async (target, authority) => {
  const far = await HOP_KINDS.webtunnel(target, authority, launch);
  const client = await launch(['pt-client', '--bridge', far.hops.join(), ...ANY_PORT]);
  return {
    hops: [`socks5://a%3D:b@${client.address().text}`],
    entrance: client.address(),
    roles: [client, ...far.roles],
  };
};

const JET_WEB = { webSocketPath: '/jet/serve/claimed' };

export const DOORS: Record<string, DoorKind> = {
  '--admin': { speaks: ['http'], open: admin },
  'connect socks5': { speaks: ['socks'], open: hopDoor(HOP_KINDS.socks5) },
  'connect tls': { speaks: ['tls'], open: forwarder('connect', { tls: true }) },
  'connect --accept-proxy': { speaks: ['proxy'], open: forwarder('connect', { header: 1 }) },
  'proxyproto --accept-proxy': { speaks: ['proxy'], open: forwarder('proxyproto', { header: 2 }) },
  'proxyproto tls --accept-proxy': { speaks: ['proxy'], open: forwarder('proxyproto', { header: 2, tls: true }) },
  'jet-relay tcp': { speaks: ['jet'], open: hopDoor(jetOver('tcp')) },
  'jet-relay tls': { speaks: ['tls'], inside: ['jet'], open: hopDoor(jetOver('tls')) },
  'jet-relay ws': { speaks: ['http', 'jet'], ...JET_WEB, open: hopDoor(jetOver('ws')) },
  'jet-relay wss': { speaks: ['tls'], inside: ['http', 'jet'], ...JET_WEB, open: hopDoor(jetOver('wss')) },
  'jet-relay REST': { speaks: ['http', 'jet'], open: rest },
  ...(findProgram('redis-server') && { 'jet-relay cluster port': { speaks: ['cluster'], open: clusterDoor } }),
  'expose --direct': { speaks: ['jet'], open: hopDoor(jetOver('direct')) },
  'pt-client socks5': { speaks: ['socks'], open: hopDoor(ptSocks) },
  'pt-server obfs4': { speaks: ['obfs4'], open: hopDoor(HOP_KINDS.obfs4) },
  'pt-server webtunnel': { speaks: ['http'], open: hopDoor(HOP_KINDS.webtunnel) },
  'pt-server webtunnel tls': { speaks: ['tls'], open: hopDoor(MORE_HOPS['webtunnel, tls']) },
  'pt-server websocket': { speaks: ['http'], webSocketPath: '/?', open: hopDoor(HOP_KINDS.websocket) },
  'pt-server meek': { speaks: ['http'], patienceMs: 2 * MINUTE_MS, open: hopDoor(HOP_KINDS.meek) },
  'rd-gateway': {
    speaks: ['tls'],
    inside: ['http'],
    webSocketPath: '/remoteDesktopGateway/?AuthS=PAA',
    open: rdGateway,
  },
  'rpch-proxy https': { speaks: ['tls'], inside: ['http'], open: hopDoor(HOP_KINDS.rpchs) },
  'rpch-inproxy': { speaks: ['http'], open: hopDoor(MORE_HOPS['rpch, split']) },
  'rpch-outproxy': { speaks: ['http'], open: hopDoor(outboundProxy) },
  'rpch-server': { speaks: ['rpc'], open: rpcServer },
  'tor-link': { speaks: ['tls'], inside: ['cells'], patienceMs: 20 * MINUTE_MS, open: hopDoor(HOP_KINDS.tor) },
};
