import { defineProxy } from '@wayleave/rpch-channel/command';
import { inboundRole } from '@wayleave/rpch-inproxy';
import { outboundRole } from '@wayleave/rpch-outproxy';

export const rpchProxyCommand = defineProxy({
  name: 'rpch-proxy',
  summary: 'Serve both proxy roles of RPC over HTTP on one port, as real clients expect',
  roles: (options) => [inboundRole(), outboundRole(options)],
});
