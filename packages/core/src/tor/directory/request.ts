import { parseRequestHeadWithin, type RequestHead } from '../../http/head.ts';
import type { Parser } from '../../parser.ts';

/** As in tor, whose clients ask for 500 microdescriptors in a line of 22 kB. */
const MAX_REQUEST_BYTES = 50_000;

export const parseDirectoryRequest: Parser<RequestHead> = (bytes) => parseRequestHeadWithin(MAX_REQUEST_BYTES, bytes);
