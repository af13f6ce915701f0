import { parseAddress, type Address } from '@wayleave/core';
import { option } from '@wayleave/daemon';
import { hopScheme } from '@wayleave/net';

export const routeOption = option
  .text('HOP... [HOST:PORT]', 'the hops, then the target; usually given as bare arguments')
  .list({ commas: false })
  .secret();

/** The last word is the target unless it is a hop. */
export function splitRoute(words: readonly string[]): { hops: readonly string[]; target: Address | undefined } {
  const last = words.at(-1);
  const isTarget = last !== undefined && [undefined, 'tcp', 'unix'].includes(hopScheme(last));
  return isTarget ? { hops: words.slice(0, -1), target: parseAddress(last) } : { hops: words, target: undefined };
}
