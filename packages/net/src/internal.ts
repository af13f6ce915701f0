// What Wayleave's packages need only from each other. It may change in any release.
export { BackOff } from './back-off.ts';
export { clientOf, Shares, type Release } from './serve/shares.ts';
export { dataPath, joinLending, lendReads, offerLent, writeLent } from './fast/index.ts';
export { Linger } from './linger.ts';
export { PartialMessage } from './partial-message.ts';
export { switchToWebSocket, upgradesToWebSocket } from './websocket/upgrade.ts';
