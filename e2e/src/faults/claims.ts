// The largest length that each field of an opening message can claim, with little or nothing behind it.

export type Language = 'tls' | 'http' | 'jet' | 'socks' | 'proxy' | 'rpc' | 'cells' | 'obfs4' | 'cluster';

const bytes = (text: string): Buffer => Buffer.from(text, 'latin1');
const hex = (text: string): Buffer => Buffer.from(text.replaceAll(' ', ''), 'hex');
const head = (line: string, ...fields: string[]): Buffer =>
  bytes([line, 'Host: localhost', ...fields, '', ''].join('\r\n'));
const PROXY_V2 = '0d0a0d0a000d0a515549540a 21 11';
const HUGE = '18446744073709551615';

/** `path` is one on which the listener upgrades to a WebSocket, if it has one. */
export function claimsIn(language: Language, path = '/'): Record<string, Buffer> {
  const meek = (field: string): Buffer => head('POST / HTTP/1.1', 'X-Session-Id: 0123456789abcdef', field);
  const upgrade = head(
    `GET ${path} HTTP/1.1`,
    'Upgrade: websocket',
    'Connection: Upgrade',
    'Sec-WebSocket-Version: 13',
    'Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==',
  );
  const claims: Record<Language, Record<string, Buffer>> = {
    tls: { record: hex('16 0301 ffff'), hello: hex('16 0301 0006 01 ffffff 0303') },
    http: {
      target: bytes(`GET /${'a'.repeat(1 << 20)}`),
      field: bytes(`GET / HTTP/1.1\r\nA: ${'a'.repeat(1 << 20)}`),
      fields: bytes(`GET / HTTP/1.1\r\n${'A: a\r\n'.repeat(1 << 17)}`),
      body: meek(`Content-Length: ${HUGE}`),
      chunk: Buffer.concat([meek('Transfer-Encoding: chunked'), bytes('ffffffff\r\n')]),
      channel: head('RPC_IN_DATA /rpc/rpcproxy.dll HTTP/1.1', `Content-Length: ${HUGE}`),
      ...(path !== '/' && {
        frame: Buffer.concat([upgrade, hex('82 ff 7fffffffffffffff 00000000')]),
        allowedFrame: Buffer.concat([upgrade, hex('82 ff 0000000000100000 00000000 00')]),
      }),
    },
    jet: { packet: hex('4a455400 ffff 00 00'), allowedPacket: hex('4a455400 2000 00 00') },
    socks: {
      methods: hex('05 ff 00'),
      name: hex('05 01 00  05 01 00 03 ff 61'),
      user: hex('05 01 02  01 ff 61'),
      settings: hex('05 01 09  ffffffff'),
    },
    proxy: {
      line: bytes(`PROXY UNKNOWN ${'a'.repeat(1 << 17)}`),
      header: hex(`${PROXY_V2} ffff`),
      tlv: hex(`${PROXY_V2} 000f 7f000001 7f000001 0001 0001 01 ffff`),
    },
    rpc: {
      fragment: hex('05 00 14 03 10000000 ffff 0000 00000000'),
      commands: hex('05 00 14 03 10000000 1400 0000 00000000 0000 ffff'),
      padding: hex('05 00 14 03 10000000 1c00 0000 00000000 0000 0100 08000000 ffffffff'),
    },
    cells: { versions: hex('0000 07 ffff'), certs: hex('0000 07 0002 0004  00000000 81 ffff ff') },
    cluster: {
      hello: hex('ffff'),
      allowedHello: hex('0200'),
      map: hex('0005 df ffffffff'),
      array: hex('0005 dd ffffffff'),
    },
    obfs4: { padding: Buffer.alloc(1 << 17, 0xff) },
  };
  return claims[language];
}
