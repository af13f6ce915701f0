export { FaultStatus, RpcFault } from '@wayleave/core/rpch';
export { Users } from '@wayleave/rpch-channel';
export type { CallContext, Operation, RpcInterface } from '@wayleave/rpch-channel/internal';
export { forwardService, tunnelService } from './relays.ts';
export { createRpcServer, type RpcServerOptions } from './server.ts';
export type { RpcService } from './service.ts';
export { stubService, type StubOptions } from './stub.ts';
