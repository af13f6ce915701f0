import { defineDaemon, option } from '@wayleave/daemon';
import { createProxyForwarder } from './forwarder.ts';

export const command = defineDaemon({
  name: 'proxyproto',
  summary: 'Forward to a service, and add, strip or translate the PROXY header',
  usage: '--listen ADDR --to ADDR [--accept-proxy CIDR] [--send-proxy v1|v2]',
  options: {
    listen: option.listen(['tcp', 'tls']).required(),
    to: option.address('the service: HOST:PORT or unix:PATH').required(),
  },
  tls: true,
  dials: 'as-server',
  forwards: true,
  start: ({ listen, to }, context) =>
    createProxyForwarder({ ...context.server, listen, to, dial: context.sendProxy(context.dial) }),
});
