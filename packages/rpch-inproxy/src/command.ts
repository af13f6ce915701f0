import { defineProxy } from '@wayleave/rpch-channel/command';
import { inboundRole } from './inbound-proxy.ts';

export const command = defineProxy({
  name: 'rpch-inproxy',
  summary: 'Carry the IN channels of RPC over HTTP from clients to servers',
  roles: () => [inboundRole()],
});
