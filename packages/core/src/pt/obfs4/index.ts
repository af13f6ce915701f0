export { FrameDecoder, FrameEncoder, framedLength } from './frames.ts';
export { answerRequest, requestParser, startHandshake } from './handshake.ts';
export type { ClientHandshake, VerifiedRequest } from './handshake.ts';
export { KEY_BYTES, NODE_ID_BYTES, publicKeyOf, type BridgeIdentity, type SessionKeys } from './ntor.ts';
export { MemoryReplayFilter, type ReplayFilter } from './replay-filter.ts';
export { SEED_BYTES } from './seeded-random.ts';
export { closeDelayMs, Shaper, type Burst, type IatMode } from './shaper.ts';
