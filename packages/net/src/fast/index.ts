// All that the rest of `net` may use of the fast path. For a connection that is not on it, each of these does nothing,
// says no, or falls back on Node's public API. Only the check of a client's certificate has no public twin.
export { borrowReads, useLargeReads, writeBorrowed } from './borrowing.ts';
export { dialBare } from './bare-socket.ts';
export { bypassedTraffic, descriptorOfPlain, leaveFastPath, runsOver, resetIfKilled } from './fast-socket.ts';
export { takeSocket, takeTls, tuneListener } from './fast-socket.ts';
export { joinLending, lendReads, offerLent, writeLent } from './lending.ts';
export { dataPath, pumpPath } from './probe.ts';
export { clientCertificateError, SERVER_TLS_ERROR } from './socket-internals.ts';
export { spliceFlow, type SplicedFlow } from './splice-flow.ts';
