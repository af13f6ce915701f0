// What only `@wayleave/tor-link` needs. It may change in any release.
export { PeakRate } from './peak-rate.ts';
export { CongestionWindow } from './congestion/congestion-window.ts';
export { grantCongestionControl, requestCongestionControl } from './congestion/negotiation.ts';
export { congestionParameters, type CongestionParameters } from './congestion/parameters.ts';
export { XoffReceiver, XoffSender, type FlowSignal } from './congestion/xon-xoff.ts';
export { NO_CONSENSUS_PARAMS, type ConsensusParams } from './consensus-params.ts';
export { decodeIntroduce1, encodeIntroduceAck, IntroduceStatus } from './onion/introduction.ts';
export { usualIntroductionLimit, verifyEstablishIntro, type IntroductionLimit } from './onion/introduction.ts';
export { MAX_ONION_DESCRIPTOR_BYTES, verifyOnionDescriptor } from './onion/onion-descriptor.ts';
