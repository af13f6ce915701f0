// What Wayleave's packages need only from each other. It may change in any release.
export { passwordLogin } from './password-login.ts';
export { FAILURE_PERIOD_MS, FailureLimiter } from './proxy/failure-limiter.ts';
export { clientIp } from './proxy/login.ts';
export { proxyService } from './proxy/proxy.ts';
export { inboundRole, outboundRole } from './proxy/roles.ts';
export { serveCalls } from './server/calls.ts';
export { serverEndpoint } from './server/endpoint.ts';
export type { CallContext, Operation, RpcInterface } from './server/interface.ts';
