export { bridgeHop, transportHopKind } from './hop.ts';
export type { StreamHandler, Transport, TransportClientOptions } from './transport.ts';
export type { TransportServer, TransportServerOptions } from './transport.ts';
export { isTransport, loadTransport, TRANSPORT_NAMES } from './transports.ts';
