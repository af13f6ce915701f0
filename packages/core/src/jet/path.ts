import { detached } from '../text.ts';

const ACTIONS = ['accept', 'connect', 'test'] as const;

export type JetAction = (typeof ACTIONS)[number];

export interface JetPath {
  action: JetAction;
  association: string;
  candidate: string;
}

const UUID = /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/i;

/** A UUID in lower case with hyphens. Its variant is not checked: the spec's own examples have none. */
export function parseJetId(text: string): string | undefined {
  return UUID.test(text) ? text.replace(UUID, '$1-$3-$4-$5-$6').toLowerCase() : undefined;
}

/** Reads `/jet/ACTION/ASSOCIATION/CANDIDATE`. Further segments are ignored. */
export function parseJetPath(path: string): JetPath | undefined {
  const [root, jet, verb, ...ids] = path.split('/', 5);
  const action = ACTIONS.find((each) => each === verb);
  const [association, candidate] = ids.map(parseJetId);
  return root === '' && jet === 'jet' && action && association && candidate
    ? { action, association, candidate }
    : undefined;
}

export function formatJetPath({ action, association, candidate }: JetPath): string {
  return `/jet/${action}/${association}/${candidate}`;
}

/** In lower case. A name is safe in a URL, a shell and a file name. */
export function parseServiceName(text: string): string | undefined {
  return /^[a-z\d][\w.-]{0,62}$/i.test(text) ? detached(text.toLowerCase()) : undefined;
}
