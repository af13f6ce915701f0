export { encodeProxyHeader, parseProxyHeader } from './codec.ts';
export { DEFAULT_MAX_PROXY_HEADER_BYTES } from './header.ts';
export type { OutgoingProxyHeader, ProxyHeader, ProxyParseOptions, ProxyTransport, ProxyVersion } from './header.ts';
export { TlvType, type Tlv } from './tlv-framing.ts';
export type { ProxySsl, ProxyTlvs } from './tlvs.ts';
