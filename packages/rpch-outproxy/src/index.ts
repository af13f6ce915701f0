export { Users } from '@wayleave/rpch-channel';
export { createOutboundProxy, outboundRole, type OutboundProxyOptions } from './outbound-proxy.ts';
