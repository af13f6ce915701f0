export { createProxyForwarder, type ProxyForwarderOptions } from './forwarder.ts';
