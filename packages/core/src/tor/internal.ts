// What only `@wayleave/tor-link` needs. It may change in any release.
export { PeakRate } from './peak-rate.ts';
export { CongestionWindow } from './congestion/congestion-window.ts';
export { grantCongestionControl, requestCongestionControl } from './congestion/negotiation.ts';
export { congestionParameters, type CongestionParameters } from './congestion/parameters.ts';
export { XoffReceiver, XoffSender, type FlowSignal } from './congestion/xon-xoff.ts';
export { NO_CONSENSUS_PARAMS, type ConsensusParams } from './consensus-params.ts';
export { parseDirectoryRequest } from './directory/request.ts';
export { applyConsensusDiff, isConsensusDiff, makeConsensusDiff } from './directory/consensus-diff.ts';
export {
  certificateFor,
  MAX_CONSENSUS_BYTES,
  parseConsensus,
  refreshTime,
  verifyConsensus,
} from './directory/consensus.ts';
export type { Consensus, Flavour, Trust, UnverifiedConsensus } from './directory/consensus.ts';
export type { Steps } from './directory/document.ts';
export { GuardSample, type Guard } from './directory/guards.ts';
export { KeyCertificate, splitCertificates } from './directory/key-certificate.ts';
export { takeListed } from './directory/listed-documents.ts';
export {
  parseTorNetwork,
  type DirectoryServer,
  type NetworkBridge,
  type TorNetwork,
} from './directory/network-file.ts';
export { canExit, choosePath, needsStable, type Fits, type Path } from './directory/path-selection.ts';
export { shareOfPaths, type Random } from './directory/path-weights.ts';
export { hopOf, listRelays, NTOR_V3, type ListedRelay, type RelayList } from './directory/relay-list.ts';
export { decodeIntroduce1, encodeIntroduceAck, IntroduceStatus } from './onion/introduction.ts';
export { usualIntroductionLimit, verifyEstablishIntro, type IntroductionLimit } from './onion/introduction.ts';
export { MAX_ONION_DESCRIPTOR_BYTES, verifyOnionDescriptor } from './onion/onion-descriptor.ts';
