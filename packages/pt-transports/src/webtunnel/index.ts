// An HTTP upgrade that says "websocket", and then raw bytes: no key and no frames.
import { createHash } from 'node:crypto';
import { formatIp, type HostPort } from '@wayleave/core';
import { formatHead, parseFinalResponseHead, type HeaderFields, type RequestHead } from '@wayleave/core/http';
import { readMessage, systemClock, type Connection } from '@wayleave/net';
import type { Transport } from '../transport.ts';
import type { WebUrl } from '../web/arguments.ts';
import { refusedBy, webDialer } from '../web/client.ts';
import { Site } from '../web/site.ts';
import { withUpgradeHint } from '../web/upgrade-hint.ts';
import { LingeringConnection } from './lingering-connection.ts';

const UPGRADE = { Connection: 'upgrade', Upgrade: 'websocket' };
/** The version of webtunnel that bridge lines name. */
const VERSION = '0.0.1';

export const webtunnel: Transport = {
  client(args, clientOptions) {
    const dial = webDialer(args, clientOptions);
    return (below) => (target, options) =>
      dial(below, target, options, (connection, url) => requestUpgrade(connection, url, options?.clock));
  },

  server(args) {
    const site = new Site(args);
    return async (options, handle) => {
      const server = await site.listenForUpgrades(options, grantUpgrade, handle);
      if (args.url === undefined) return server;
      return { ...server, args: { ...server.args, ver: VERSION }, reportedAddress: madeUpAddress(args.url) };
    };
  },
};

function upgrades(headers: HeaderFields): boolean {
  return headers.get('upgrade')?.toLowerCase() === 'websocket' && /\bupgrade\b/i.test(headers.get('connection') ?? '');
}

async function requestUpgrade(
  connection: Connection,
  { host, path }: WebUrl,
  clock = systemClock,
): Promise<Connection> {
  // lyrebird sends neither the query nor the port.
  connection.write(formatHead(`GET ${path.split('?')[0]} HTTP/1.1`, { Host: host.replace(/:\d+$/, ''), ...UPGRADE }));
  const response = await readMessage(connection, parseFinalResponseHead);
  const { status, headers } = response;
  if (status !== 101 || !upgrades(headers)) throw withUpgradeHint(refusedBy('webtunnel', response), status);
  // No webtunnel server names itself, so this field shows a web server in between.
  return headers.has('server') ? new LingeringConnection(connection, clock) : connection;
}

function grantUpgrade(connection: Connection, { method, headers }: RequestHead): Connection | undefined {
  if (method !== 'GET' || !upgrades(headers)) return undefined;
  connection.write(formatHead('HTTP/1.1 101 Switching Protocols', UPGRADE));
  return connection;
}

/** tor tells bridges apart by address, so each URL stands for one in the range kept for documentation. */
function madeUpAddress(url: string): HostPort {
  const ip = createHash('sha256').update(`WEBTUNNEL+${url}`).digest().subarray(0, 16);
  ip.writeUInt32BE(0x2001_0db8);
  return { host: formatIp(ip), port: 443 };
}
