export { createRpcBridge, type RpcBridgeOptions } from './bridge.ts';
export { rpcOverHttp, type RpcClientOptions } from './client.ts';
export { rpchHopKind, rpcTunnel, type RpcTunnelOptions } from './tunnel.ts';
