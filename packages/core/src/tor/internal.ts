// What only `@wayleave/tor-link` needs. It may change in any release.
export { PeakRate } from './peak-rate.ts';
