import { reverse } from 'node:dns/promises';
import { codeOf, explain, isPrivateIp, parseUnmappedIp, ProtocolError, WayleaveError } from '@wayleave/core';
import { BeginFlag, decodeBegin, decodeResolve, ipOfReverseName, type Resolved } from '@wayleave/core/tor';
import { restrictTo, systemResolver, type Dialer, type Resolver, type Session } from '@wayleave/net';
import { Shares } from '@wayleave/net/internal';
import type { ExitRules } from './exit-rules.ts';
import type { ExitStream } from './exit-stream.ts';

/** A lookup cannot be called off, so those that are under way need a limit of their own. */
const MAX_LOOKUPS = 512;

interface ExitOptions {
  dial: Dialer;
  resolve?: Resolver | undefined;
  reverse?: Resolver | undefined;
}

/** Connects streams and looks up names, as far as the rules allow. */
export class Exit {
  rules: ExitRules;
  readonly #options: ExitOptions;
  readonly #lookups = new Shares<string>();

  constructor(rules: ExitRules, options: ExitOptions) {
    this.rules = rules;
    this.#options = options;
  }

  async connect(stream: ExitStream, session: Session, begin: Buffer, client: string): Promise<void> {
    const { target, flags } = decodeBegin(begin);
    const { rules } = this;
    const isLiteral = parseUnmappedIp(target.host) !== undefined;
    let reached: string | undefined;
    if (isLiteral) stream.refusedIp = target.host;

    const resolve: Resolver = async (name) => {
      const addresses = inFamilies(await this.#lookUp(this.#options.resolve ?? systemResolver, name, client), flags);
      // Where a name leads inside our own network is no stranger's business.
      stream.refusedIp = addresses.find((ip) => !isPrivateIp(ip));
      if (addresses.length > 0) return addresses;
      throw new WayleaveError('ENOTFOUND', 'the name has no address of the wanted family', { fault: 'network' });
    };
    const dial = restrictTo(
      rules,
      resolve,
    )((address, options) => {
      reached = 'host' in address ? address.host : undefined;
      return this.#options.dial(address, options);
    });

    if (isLiteral && inFamilies([target.host], flags).length === 0) {
      throw new ProtocolError('TARGET_FORBIDDEN', "the BEGIN cell's flags rule out its own address");
    }
    const service = await session.dial(dial, target).catch((error: unknown) => {
      const code = codeOf(error);
      if (code === undefined || stream.destroyed) throw error;
      // Where a client wanted to go is told only when debugging.
      session.log.debug(explain(error));
      throw new WayleaveError(code, `a stream could not be connected (${code})`, { fault: 'network' });
    });
    stream.confirm(reached);
    return session.pump(service);
  }

  /** Answers a RESOLVE cell. */
  async resolve(request: Buffer, client: string): Promise<Resolved> {
    try {
      const answers = await this.#answersFor(decodeResolve(request), client);
      return answers.length > 0 ? { answers } : { error: 'permanent' };
    } catch (error) {
      return { error: ['ENOTFOUND', 'TOR_MALFORMED'].includes(codeOf(error) ?? '') ? 'permanent' : 'transient' };
    }
  }

  async #answersFor(name: string, client: string): Promise<string[]> {
    if (parseUnmappedIp(name)) return [name];
    const ip = ipOfReverseName(name);
    if (!this.rules.mayReach(ip)) return [];
    if (ip) return this.#lookUp(this.#options.reverse ?? reverse, ip, client);
    const found = await this.#lookUp(this.#options.resolve ?? systemResolver, name, client);
    return found.filter((each) => this.rules.mayReach(each));
  }

  async #lookUp(resolver: Resolver, name: string, client: string): Promise<string[]> {
    if (!this.#lookups.hasRoomFor(client, MAX_LOOKUPS)) {
      throw new WayleaveError('TOR_RESOURCE_LIMIT', 'too many lookups are under way', { fault: 'local' });
    }
    return resolver(name).finally(this.#lookups.add(client, name));
  }
}

/** Those that BEGIN's flags admit, the preferred family first (6.2). */
function inFamilies(addresses: readonly string[], flags: number): string[] {
  const ofLength = (length: number): string[] => addresses.filter((ip) => parseUnmappedIp(ip)?.length === length);
  const ipv4 = flags & BeginFlag.ipv4NotOkay ? [] : ofLength(4);
  const ipv6 = flags & BeginFlag.ipv6Okay ? ofLength(16) : [];
  return flags & BeginFlag.ipv6Preferred ? [...ipv6, ...ipv4] : [...ipv4, ...ipv6];
}
