import { parseAddress, UsageError, type Address } from '@wayleave/core';
import { option } from '@wayleave/daemon';
import { hopScheme } from '@wayleave/net';

export const routeOption = option
  .text('HOP... [HOST:PORT]', 'a link, or hops and then the target; usually given as bare arguments')
  .list({ commas: false })
  .secret();

export const WHAT_A_ROUTE_IS = 'give the jet:// link that "wayleave expose" printed, or hops and then HOST:PORT';

/** The last word is the target unless it is a hop. */
export function splitRoute(words: readonly string[]): { hops: readonly string[]; target: Address | undefined } {
  const last = words.at(-1);
  if (words.length === 1 && last !== undefined && !/[:/]|^\d+$/.test(last) && hopScheme(last) === undefined) {
    throw new UsageError('BAD_ADDRESS', 'the argument is neither a link nor an address', { hint: WHAT_A_ROUTE_IS });
  }
  const isTarget = last !== undefined && [undefined, 'tcp', 'unix'].includes(hopScheme(last));
  return isTarget ? { hops: words.slice(0, -1), target: parseAddress(last) } : { hops: words, target: undefined };
}
