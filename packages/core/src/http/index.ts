export { formatHead, isHealthCheck, MAX_HEAD_BYTES, parseRequestHead, parseResponseHead, pathOf } from './head.ts';
export type { HeaderFields, RequestHead, ResponseHead } from './head.ts';
export { describeStatus, offeredSchemes, parseFinalResponseHead } from './response.ts';
