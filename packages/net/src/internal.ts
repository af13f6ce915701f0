// What Wayleave's packages need only from each other. It may change in any release.
export { BackOff } from './back-off.ts';
export { clientOf, Shares, type Release } from './serve/shares.ts';
export { dataPath, joinLending, lendReads, offerLent, writeLent } from './fast/index.ts';
export { Linger } from './linger.ts';
export { PartialMessage } from './partial-message.ts';
export { switchToWebSocket, upgradesToWebSocket } from './websocket/upgrade.ts';
export { DatagramFlow, DEFAULT_UDP_IDLE_TIMEOUT_MS, type FlowTimeouts } from './udp/datagram-flow.ts';
export { countDroppedDatagrams } from './udp/dropped-datagrams.ts';
export { datagramDialer, listenForDatagrams, type DatagramDialer, type FramedOptions } from './udp/framed-datagrams.ts';
