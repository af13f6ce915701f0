export { decodeCreate2, decodeCreated2, decodeExtend2 } from './circuit/circuit-messages.ts';
export { encodeCreate2, encodeCreated2, encodeExtend2 } from './circuit/circuit-messages.ts';
export type { Create2, NextRelay } from './circuit/circuit-messages.ts';
export { answerFast, startFast } from './circuit/create-fast.ts';
export { deriveWithProof, requireProof, type ClientHandshake, type HandshakeAnswer } from './circuit/key-derivation.ts';
export { answerNtorV3, startNtorV3 } from './circuit/ntor-v3.ts';
export { answerNtor, startNtor } from './circuit/ntor.ts';
export { hopLayers, type HopLayers, type OnionLayer, type Peeled } from './circuit/onion-layer.ts';
export { decodeRelayMessage, encodeRelayMessages, frameRelayData, relayDataLength } from './circuit/relay-cell.ts';
export { RELAY_DATA_LENGTH, RelayField, type RelayMessage } from './circuit/relay-cell.ts';
export { decodeBegin, decodeConnected, decodeEnd, decodeResolve, decodeResolved } from './circuit/stream-messages.ts';
export { encodeBegin, encodeConnected, encodeEnd, encodeResolve, encodeResolved } from './circuit/stream-messages.ts';
export { ipOfReverseName, reverseName, type Begin, type End, type Resolved } from './circuit/stream-messages.ts';
export { CircuitWindow, StreamWindow } from './circuit/windows.ts';
export { BeginFlag, CellCommand, CertType, DestroyReason, EndReason, HandshakeType } from './constants.ts';
export { MAX_RELAY_EARLY, PAYLOAD_LENGTH, RelayCommand } from './constants.ts';
export { formatDescriptor, parseDescriptor } from './directory/descriptor.ts';
export type { DescriptorFields, VerifiedDescriptor } from './directory/descriptor.ts';
export { ExitPolicy } from './directory/exit-policy.ts';
export { formatFingerprint, formatTorHop, parseTorHop, type TorHop } from './directory/hop-url.ts';
export {
  formatSubprotocols,
  missingSubprotocols,
  parseSubprotocols,
  type Subprotocols,
} from './directory/subprotocols.ts';
export { curveKeyPair, isIdentity, isRsaSigned, relayIdentity, rsaPublicDer, rsaSign } from './keys.ts';
export type { ClaimedIdentity, CurveKeyPair, RelayIdentity } from './keys.ts';
export { ed25519Auth, identityDigest, type AuthContext, type AuthMethod } from './link/authenticate.ts';
export { cellParser, encodeCell, fixedCellLength, readCells, writeCells } from './link/cell.ts';
export type { Cell, CellBody, CellSink } from './link/cell.ts';
export { verifyResponder, verifyX509 } from './link/certificate-chain.ts';
export { edCertificateBody, makeCrossCertificate, makeEdCertificate } from './link/ed-certificate.ts';
export {
  decodeNetinfo,
  decodePaddingNegotiate,
  encodeNetinfo,
  encodeVersions,
  negotiateVersion,
} from './link/link-cells.ts';
export type { Certificates, Netinfo } from './link/link-cells.ts';
export { InitiatorHandshake, requireIdentity, ResponderHandshake } from './link/link-handshake.ts';
export type { LinkAgreement, LinkCredentials, LinkHandshake, LinkHandshakeOptions } from './link/link-handshake.ts';
export { TokenBucket } from './token-bucket.ts';
