// The numbers of tor-spec, under the section that lists them.

/** 0.2 */
export const PAYLOAD_LENGTH = 509;

/** 3 */
export const CellCommand = {
  padding: 0,
  create: 1,
  created: 2,
  relay: 3,
  destroy: 4,
  createFast: 5,
  createdFast: 6,
  versions: 7,
  netinfo: 8,
  relayEarly: 9,
  create2: 10,
  created2: 11,
  paddingNegotiate: 12,
  vpadding: 128,
  certs: 129,
  authChallenge: 130,
  authenticate: 131,
  authorize: 132,
} as const;

/** 4.2 */
export const CertType = {
  rsaLink: 1,
  rsaIdentity: 2,
  rsaAuth: 3,
  signing: 4,
  tlsLink: 5,
  auth: 6,
  rsaToEd: 7,
  onionSigning: 8,
  ntorCross: 10,
} as const;

/** 5.1 */
export const HandshakeType = { tap: 0, ntor: 2, ntorV3: 3 } as const;

/** 5.4 */
export const DestroyReason = {
  none: 0,
  protocol: 1,
  internal: 2,
  requested: 3,
  hibernating: 4,
  resourceLimit: 5,
  connectFailed: 6,
  orIdentity: 7,
  orConnClosed: 8,
  finished: 9,
  timeout: 10,
  destroyed: 11,
  noSuchService: 12,
} as const;

/** 5.6 */
export const MAX_RELAY_EARLY = 8;

/** 6.1 */
export const RelayCommand = {
  begin: 1,
  data: 2,
  end: 3,
  connected: 4,
  sendme: 5,
  extend: 6,
  extended: 7,
  truncate: 8,
  truncated: 9,
  drop: 10,
  resolve: 11,
  resolved: 12,
  beginDir: 13,
  extend2: 14,
  extended2: 15,
  establishIntro: 32,
  establishRendezvous: 33,
  introduce1: 34,
  introduce2: 35,
  rendezvous1: 36,
  rendezvous2: 37,
  introEstablished: 38,
  rendezvousEstablished: 39,
  introduceAck: 40,
  xoff: 43,
  xon: 44,
} as const;

/** 6.2 */
export const BeginFlag = { ipv6Okay: 1, ipv4NotOkay: 2, ipv6Preferred: 4 } as const;

/** 6.3 */
export const EndReason = {
  misc: 1,
  resolveFailed: 2,
  connectRefused: 3,
  exitPolicy: 4,
  destroy: 5,
  done: 6,
  timeout: 7,
  noRoute: 8,
  hibernating: 9,
  internal: 10,
  resourceLimit: 11,
  connReset: 12,
  torProtocol: 13,
  notDirectory: 14,
} as const;
