export type { ClusterOptions } from './cluster.ts';
export type { Credentials } from './guard.ts';
export { createJetRelay, type JetRelay, type JetRelayOptions } from './relay.ts';
