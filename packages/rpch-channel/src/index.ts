export { ConnectionWire } from './connection-wire.ts';
export type { AuthScheme } from './proxy/login.ts';
export type { ProxyOptions } from './proxy/options.ts';
export { createProxy, type ProxyRole } from './proxy/proxy.ts';
export { Users } from './proxy/users.ts';
export { channelSettings, type SettingsOptions } from './settings.ts';
export { TunnelConnection } from './tunnel-connection.ts';
export { forPump, VirtualConnection } from './virtual-connection.ts';
