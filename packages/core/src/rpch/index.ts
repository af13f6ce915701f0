export { withJoined } from '../lending.ts';
export { Association, type Call } from './dcerpc/association.ts';
export { encodeSyntax, type Syntax } from './dcerpc/binding.ts';
export { callsOpenedBy, FaultStatus, RpcFault } from './dcerpc/calls.ts';
export { CERTIFICATE_PATH, LEGACY_BANNER, MAX_ECHO_BYTES, PLAIN_PATH, RpcError, type RpcMethod } from './http.ts';
export { formatEchoResponse, formatRpcError, formatRpcRequest, refusalOf } from './http.ts';
export { NTLM_SPLIT, NTLM_UNBOUND } from './http.ts';
export { looksLikeSamba, parseBanner, parseRpcUri, requestedTimeout } from './http.ts';
export {
  CONNECTION_TIMEOUT_RANGE,
  DEFAULT_SETTINGS,
  KEEP_ALIVE_RANGE,
  LIFETIME_RANGE,
  WINDOW_RANGE,
} from './limits.ts';
export type { ChannelSettings, Range } from './limits.ts';
export { u32 } from './little-endian.ts';
export { ntlmAuthenticate, NtlmChallenge, ntlmNegotiate, type NtlmClaim, type NtlmContext } from './ntlm/exchange.ts';
export { ntHash } from './ntlm/keys.ts';
export { ntlmMessageType } from './ntlm/messages.ts';
export { parsePdu, pduLength, PduSplitter, pduType, PduType, refuseRts } from './pdu.ts';
export { VirtualClient, type ClientOptions } from './roles/client.ts';
export { InboundProxy, type InChannelRequest } from './roles/inbound-proxy.ts';
export { cutShort, type Wire, type WireEvents } from './roles/leg.ts';
export { OutboundProxy, type OutChannelRequest } from './roles/outbound-proxy.ts';
export type { ChannelRequest, Connect } from './roles/proxy-table.ts';
export { ServerTable } from './roles/server-table.ts';
export type { VirtualServer } from './roles/server.ts';
export type { Application, Terminal } from './roles/terminal.ts';
export { decodeRts, encodeRts, readRts, rtsNames, type RtsPdu } from './rts/codec.ts';
export type { Ack, Cookie, Destination } from './rts/commands.ts';
export { RTS_NAMES, type RtsFields, type RtsName } from './rts/pdus.ts';
export { answerTunnelBind, checkTunnelAnswer, isTunnelBind, tunnelBind, TunnelCodec } from './tunnel.ts';
