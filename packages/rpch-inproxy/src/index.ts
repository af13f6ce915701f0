export { Users } from '@wayleave/rpch-channel';
export { createInboundProxy, inboundRole, type InboundProxyOptions } from './inbound-proxy.ts';
