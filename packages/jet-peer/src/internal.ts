export { checkJetLink } from './signalling.ts';
export { forwardUdp } from './udp.ts';
