// Plumbing between Wayleave's packages. It may change in any release.
export { encodeCode } from './frames.ts';
export { encodeHello, helloProof, parseHello, SESSION_ID_BYTES, type SessionHello } from './hello.ts';
export { OFFER_HEADER, WAYS_HEADER } from './hello.ts';
export { decodeNotice, decodeStreamRequest, encodeMessage, type Notice, type StreamRequest } from './messages.ts';
export { punchable, SEEN_HEADER } from './punchable.ts';
export { Carrier, DEFAULT_RESUME_TIMEOUT_MS, SessionMachine, type SessionSettings } from './session.ts';
export type { SessionStream, StreamEvents } from './stream.ts';
