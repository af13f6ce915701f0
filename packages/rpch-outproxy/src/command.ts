import { defineProxy } from '@wayleave/rpch-channel/command';
import { outboundRole } from './outbound-proxy.ts';

export const command = defineProxy({
  name: 'rpch-outproxy',
  summary: 'Carry the OUT channels of RPC over HTTP from servers to clients',
  roles: (options) => [outboundRole(options)],
});
