// What only `@wayleave/tor-link` needs. It may change in any release.
export { PeakRate } from './peak-rate.ts';
export { CongestionWindow } from './congestion/congestion-window.ts';
export { grantCongestionControl, requestCongestionControl } from './congestion/negotiation.ts';
export { congestionParameters, type CongestionParameters } from './congestion/parameters.ts';
export { XoffReceiver, XoffSender, type FlowSignal } from './congestion/xon-xoff.ts';
export { NO_CONSENSUS_PARAMS, type ConsensusParams } from './consensus-params.ts';
