// The HTTP messages of 2.1.1 and 2.1.2, and the URI of 2.2.2.
import { formatAddress, type HostPort } from '../address.ts';
import { ProtocolError } from '../errors.ts';
import { formatHead, type RequestHead, type ResponseHead } from '../http/head.ts';
import { describeStatus } from '../http/response.ts';
import type { Parser } from '../parser.ts';
import { CONNECTION_TIMEOUT_RANGE } from './limits.ts';
import { encodeRts } from './rts/codec.ts';

export type RpcMethod = 'RPC_IN_DATA' | 'RPC_OUT_DATA' | 'RPC_CONNECT';

export const PLAIN_PATH = '/rpc/rpcproxy.dll';
export const CERTIFICATE_PATH = '/rpcwithcert/rpcproxy.dll';

/** A request whose body is no longer than this is an echo request (2.1.2.1.5). */
export const MAX_ECHO_BYTES = 16;

/** What a server says first (2.1.1.2.1). */
export const LEGACY_BANNER = 'ncacn_http/1.0';

export const parseBanner: Parser<true> = (bytes) => {
  const text = bytes.toString('latin1', 0, LEGACY_BANNER.length);
  if (LEGACY_BANNER.startsWith(text)) return text === LEGACY_BANNER ? { value: true, length: text.length } : undefined;
  throw new ProtocolError('RPCH_NOT_A_SERVER', 'the target does not speak RPC over HTTP', {
    hint: 'put "wayleave rpch-server --forward" in front of it',
  });
};

/** The codes of MS-ERREF that our proxies answer with. */
export const RpcError = {
  accessDenied: 0x5,
  invalidEndpoint: 0x6aa,
  serverUnavailable: 0x6ba,
  protocol: 0x6c0,
} as const;

const MEANINGS = new Map<number, [meaning: string, hint?: string]>([
  [RpcError.accessDenied, ['access denied', "check the proxy's --allow"]],
  [RpcError.invalidEndpoint, ['invalid endpoint', 'name the server as HOST:PORT']],
  [RpcError.serverUnavailable, ['server unavailable', 'check that the RPC server is running']],
  [RpcError.protocol, ['protocol error']],
]);

export interface RpcUri {
  /** In lower case. */
  path: string;
  /** `host` is whatever the client wrote, such as `GUID@domain`, and may be no host name at all. */
  server: HostPort | undefined;
}

export function parseRpcUri(target: string): RpcUri {
  const [, path = '', query = ''] = /^(?:https?:\/\/[^/?]*)?([^?]*)\??(.*)$/i.exec(target) ?? [];
  const [, name, port] = /^(.{1,1023}):(\d{1,6})$/.exec(query) ?? [];
  const host = name?.replace(/^\[(.*)\]$/, '$1');
  const valid = host && Number(port) > 0 && Number(port) <= 65535;
  return { path: path.toLowerCase(), server: valid ? { host, port: Number(port) } : undefined };
}

export interface RpcRequest {
  method: RpcMethod;
  path: string;
  proxy: HostPort;
  server: HostPort;
  /** Left out of RPC_CONNECT. */
  contentLength: number;
  authorization?: string | undefined;
  /** Directives beyond `No-cache`, such as `SessionId=…`. */
  pragmas?: readonly string[] | undefined;
}

export function formatRpcRequest({ method, path, proxy, server, pragmas = [], ...request }: RpcRequest): Buffer {
  const v2 = method !== 'RPC_CONNECT';
  return formatHead(`${method} ${path}?${server.host}:${server.port} HTTP/1.1`, {
    Host: formatAddress(proxy).replace(/%.*]/, ']'),
    Accept: 'application/rpc',
    'User-Agent': v2 ? 'MSRPC' : 'RPC',
    'Cache-Control': 'no-cache',
    Pragma: ['No-cache', ...pragmas],
    Connection: 'Keep-Alive',
    'Content-Length': v2 ? request.contentLength : undefined,
    Authorization: request.authorization,
  });
}

/** The `MinConnTimeout` directive in milliseconds, if it is there and in range. */
export function requestedTimeout({ headers }: RequestHead): number | undefined {
  const ms = Number(/\bMinConnTimeout=(\d+)/i.exec(headers.get('pragma') ?? '')?.[1]) * 1000;
  return ms >= CONNECTION_TIMEOUT_RANGE.min && ms <= CONNECTION_TIMEOUT_RANGE.max ? ms : undefined;
}

/** Samba alone pairs HTTP/1.0 with a lower-case `no-cache`: the specification spells it `No-cache`. */
export function looksLikeSamba({ version, headers }: RequestHead): boolean {
  return version === '1.0' && headers.get('pragma') === 'no-cache' && headers.get('user-agent') === 'MSRPC';
}

export function formatSuccess(contentLength: number): Buffer {
  return formatHead('HTTP/1.1 200 Success', {
    'Content-Type': 'application/rpc',
    'Content-Length': contentLength,
    Connection: 'Keep-Alive',
  });
}

export function formatEchoResponse(): Buffer {
  const echo = encodeRts('Echo', {});
  return Buffer.concat([formatSuccess(echo.length), echo]);
}

export function formatRpcError(code: number): Buffer {
  return formatHead(`HTTP/1.0 503 RPC Error: ${code.toString(16)}`, { 'Content-Length': 0, Connection: 'close' });
}

/** NTLM's challenge and answer must share a connection. The reason phrase is the one text that every client shows. */
export const NTLM_SPLIT = {
  reason: 'NTLM Was Split Across Connections',
  hint: 'a web server in between, such as nginx, cannot carry NTLM: use Basic over TLS (--auth basic, or ?auth=basic)',
};

export const NTLM_UNBOUND = {
  reason: 'NTLM Channel Binding Is Required',
  hint: 'the client must send a channel binding, over TLS that nothing ends before the proxy',
};

/** What a response other than success means to a client. */
export function refusalOf(response: ResponseHead): ProtocolError {
  const { status, reason } = response;
  const [, hex] = /^RPC Error: ([\da-f]{1,8})\b/i.exec(reason) ?? [];
  if (hex !== undefined) {
    const [meaning, hint] = MEANINGS.get(parseInt(hex, 16)) ?? [];
    const message = `the proxy answered RPC Error ${hex}${meaning ? ` (${meaning})` : ''}`;
    return new ProtocolError('RPCH_RPC_ERROR', message, { hint });
  }
  const message = `the proxy answered ${describeStatus(response)}`;
  const known = [NTLM_SPLIT, NTLM_UNBOUND].find((each) => each.reason === reason);
  if (known) return new ProtocolError('RPCH_AUTH_FAILED', message, { hint: known.hint });
  if ([401, 403, 429].includes(status)) {
    return new ProtocolError('RPCH_AUTH_FAILED', message, { hint: 'check the user and password, or the certificate' });
  }
  const code = [400, 404, 405, 501].includes(status) ? 'RPCH_UNSUPPORTED' : 'RPCH_HTTP_ERROR';
  return new ProtocolError(code, message, { hint: 'check that it is an RPC over HTTP proxy' });
}
