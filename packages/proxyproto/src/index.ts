export { encodeProxyHeader, parseProxyHeader } from '@wayleave/core/proxy';
export type { OutgoingProxyHeader, ProxyHeader, ProxySsl, ProxyTlvs, Tlv } from '@wayleave/core/proxy';
export { acceptProxyProtocol, proxyInfoOf, ProxyRefusal, type AcceptOptions, type ProxyInfo } from './accept.ts';
export type { ProxyForwarderOptions } from './forwarder-options.ts';
export { createProxyForwarder } from './forwarder.ts';
export { sendProxyHeader, type HeaderForClient } from './send.ts';
