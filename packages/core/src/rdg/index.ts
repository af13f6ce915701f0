// The Remote Desktop Gateway protocol. It may change in any release.
export { DataReader } from './data-reader.ts';
export { answers, dataPackets, encodeClose, encodePacket, encodeRefusal, ExtendedAuth, KEEP_ALIVE } from './packets.ts';
export { PacketType, parseSetupPacket, type SetupPacket } from './packets.ts';
export { asFailure, Farewell, Refusal, statusOf } from './refusal.ts';
export { cancelsWait, decodeAuthorize, decodeCreateChannel, decodeCreateTunnel, decodeSend } from './rpc-calls.ts';
export { encodeAuthorized, encodeTunnelCreated, GATEWAY_INTERFACE } from './rpc-calls.ts';
export { timeLimit, TunnelState, type ChannelRequest, type ClientRules } from './tunnel-state.ts';
