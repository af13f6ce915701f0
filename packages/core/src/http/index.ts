export { formatHead, MAX_HEAD_BYTES, parseRequestHead, parseResponseHead } from './head.ts';
export type { HeaderFields, RequestHead, ResponseHead } from './head.ts';
export { bodySkipper, describeStatus, parseFinalResponseHead } from './response.ts';
