import { randomInt } from 'node:crypto';
import { badArgument, type Args } from '@wayleave/core/pt';

/** The arguments for each way to the server. lyrebird's `targets=URL|FRONT+FRONT,URL|FRONT` replaces `url` and `front`. */
export function waysOf(args: Args): Args[] {
  const { targets, front: _replaced, ...others } = args;
  if (targets === undefined) return [args];
  const ways = targets
    .split(',')
    .filter(Boolean)
    .flatMap((target): Args[] => {
      const [url = '', list, ...extra] = target.split('|');
      const fronts = list?.split('+').filter(Boolean);
      // Without its front, a URL would be dialled for all to see.
      if (!URL.canParse(url) || extra.length > 0 || fronts?.length === 0) throw badTargets();
      return fronts?.map((front) => ({ ...others, url, front })) ?? [{ ...others, url }];
    });
  if (ways.length === 0) throw badTargets();
  return ways;
}

const badTargets = (): Error => badArgument('targets', 'is not a list such as URL|FRONT+FRONT,URL|FRONT');

/** Tries the ways in a random order, until one works. If none does, the last one's error stands for all. */
export async function firstThatWorks<Way, T>(
  ways: readonly Way[],
  signal: AbortSignal | undefined,
  attempt: (way: Way) => Promise<T>,
): Promise<T> {
  for (const left = [...ways]; ;) {
    try {
      return await attempt(left.splice(randomInt(left.length), 1)[0] as Way);
    } catch (error) {
      if (left.length === 0 || signal?.aborted) throw error;
    }
  }
}
