export { openCircuit, type BuildOptions, type CircuitOptions, type TorCircuit } from './client/circuit.ts';
export { torHopKind } from './client/hop-kind.ts';
export { createTorClient, type TorClient, type TorClientOptions } from './client/tor-client.ts';
export { fetchDescriptor, hopFromDescriptor } from './directory/descriptor-hop.ts';
export type { ExitSettings, TorRelayOptions } from './relay/relay-options.ts';
export { createTorRelay, type TorRelay } from './relay/tor-relay.ts';
export { createHttpAgent, createHttpsAgent } from './client/agents.ts';
export {
  createTorNetworkClient,
  type TorDialOptions,
  type TorNetworkClient,
  type TorNetworkClientOptions,
} from './auto/network-client.ts';
