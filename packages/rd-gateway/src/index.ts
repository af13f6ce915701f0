export { Users } from '@wayleave/rpch-channel';
export { createRdGateway, type RdGateway, type RdGatewayOptions } from './gateway.ts';
export type { Desktop, GatewayRules } from './policy.ts';
export { formatRdpFile, type RdpFileOptions } from './rdp-file.ts';
export { signToken, type TokenOptions } from './tokens.ts';
