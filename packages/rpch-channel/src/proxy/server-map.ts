import { parseHostPort, UsageError, type HostPort } from '@wayleave/core';

/** Turns the names that clients ask for into addresses. A rule is `NAME[:PORT]=HOST[:PORT]`, and the first one wins. */
export class ServerMap {
  readonly #rules: { name: string; port: number; to: HostPort }[];

  constructor(rules: readonly string[]) {
    this.#rules = rules.map((text) => {
      const [, name, port = 0, to] = /^(\[.+\]|[^=:]+?)(?::(\d{1,5}))?\s*=(.+)$/.exec(text.trim()) ?? [];
      if (name === undefined || to === undefined) {
        throw new UsageError('BAD_MAP_RULE', `"${text}" is not a mapping`, { hint: 'write NAME[:PORT]=HOST[:PORT]' });
      }
      return { name: name.replace(/[[\]]/g, '').toLowerCase(), port: Number(port), to: parseHostPort(to, 0) };
    });
  }

  /** A name that starts with `*` matches by its end, as `*@example.org` does for Exchange's mailbox names. */
  resolve(asked: HostPort): HostPort {
    const host = asked.host.toLowerCase();
    const rule = this.#rules.find(({ name, port }) => {
      return (name.startsWith('*') ? host.endsWith(name.slice(1)) : host === name) && [0, asked.port].includes(port);
    });
    return rule ? { host: rule.to.host, port: rule.to.port || asked.port } : asked;
  }
}
