// Plumbing between Wayleave's packages. It may change in any release.
export type { MultiplexedStream } from './multiplexed-stream.ts';
export { Multiplexer } from './multiplexer.ts';
