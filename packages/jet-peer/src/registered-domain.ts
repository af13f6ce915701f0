import { getDomain } from 'tldts';

/** With the list's private section, since a host under `herokuapp.com` is a stranger to its neighbours too. */
export function shareRegisteredDomain(a: string, b: string): boolean {
  const [first, second] = [a, b].map((host) => getDomain(host, { allowPrivateDomains: true }));
  return first !== null && first === second;
}
