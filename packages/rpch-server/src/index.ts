export { FaultStatus, RpcFault } from '@wayleave/core/rpch';
export type { Operation, RpcInterface } from './interfaces.ts';
export { forwardService, tunnelService } from './relays.ts';
export { createRpcServer, type RpcServerOptions } from './server.ts';
export type { RpcService } from './service.ts';
export { stubService, type StubOptions } from './stub.ts';
