import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { explain, formatAddress, parseAddress, UsageError, type Address, type Clock } from '@wayleave/core';
import { disposable } from '@wayleave/core/internal';
import { flagName, StateFolder, type Environment, type Health } from '@wayleave/daemon';
import { silentLogger, systemClock, type CloseOptions, type Logger } from '@wayleave/net';
import type { CheckedRoles, TopologyDefinition } from './definition.ts';
import { startDemoService } from './demo-service.ts';
import { checkAgainst, checkDemoService } from './path-check.ts';
import { located, planTopology, type Plan, type RolePlan } from './plan.ts';
import { substitute } from './references.ts';
import type { OptionTexts } from './role-environment.ts';
import type { LogRecord } from './role-process.ts';
import { referencesOf, sharedValues } from './shared-values.ts';
import { SupervisedRole } from './supervised-role.ts';

export interface TopologyOptions {
  /** What `${service}` stands for. By default, a small built-in web service. */
  service?: Address | undefined;
  /** Where the roles keep their keys. By default a temporary folder, removed on `close`. */
  state?: string | undefined;
  /** Receives every role's records, and the supervisor's. */
  log?: Logger | undefined;
  /** For the roles that do not set their own. */
  logLevel?: string | undefined;
  /** Told of each role that is waiting or restarting. */
  health?: Health | undefined;
  env?: Environment | undefined;
  clock?: Clock | undefined;
}

export interface PathVerdict {
  name: string;
  address: string;
  ok: boolean;
  detail: string;
}

export interface Topology {
  /** Each after those it uses. */
  readonly roles: readonly SupervisedRole[];
  role(name: string): SupervisedRole;
  /** Sends real traffic over each of the `paths`. */
  checkPaths(): Promise<PathVerdict[]>;
  /** With `drainMs`, each role drains once those that use it have ended. */
  close(options?: CloseOptions): Promise<void>;
}

/** Starts the roles of a TOML file or an object as supervised processes, and resolves when all are ready. */
export async function startTopology<const Roles extends TopologyDefinition['roles']>(
  source: string | (Omit<TopologyDefinition, 'roles'> & { roles: Roles & CheckedRoles<Roles> }),
  options: TopologyOptions = {},
): Promise<Topology & AsyncDisposable> {
  return startPlan(await planTopology(source), options);
}

export async function startPlan(plan: Plan, options: TopologyOptions): Promise<Topology & AsyncDisposable> {
  const { log = silentLogger, clock = systemClock, env = process.env } = options;
  const state = new StateFolder(resolve(options.state ?? (await mkdtemp(join(tmpdir(), 'wayleave-')))));
  const needsDemo = !options.service && referencesOf(plan).some(([first]) => first === 'service');
  const demo = needsDemo ? await startDemoService() : undefined;
  const service = options.service ?? demo?.endpoints[0]?.address;
  let shared = new Map<string, string>();
  // By the roles' own clock. What they logged before it may still be on its way here.
  let stoppingAllSince = Infinity;

  const roles = plan.roles.map((each) => {
    const supervised = new SupervisedRole(each, {
      log,
      clock,
      env,
      health: options.health,
      folder: plan.folder,
      options: () => optionsOf(each),
    });
    supervised.on('log', (record) => relay(log, each.name, record, Number(record.time) > stoppingAllSince));
    return supervised.on('ready', () => usersOf(supervised).forEach((user) => user.follow()));
  });

  function usersOf({ name }: SupervisedRole): SupervisedRole[] {
    return roles.filter(({ uses }) => uses.includes(name));
  }

  function role(name: string): SupervisedRole {
    const found = roles.find((each) => each.name === name);
    if (found) return found;
    throw new UsageError('UNKNOWN_ROLE', `there is no role "${name}"`, {
      hint: `there are ${roles.map((each) => each.name).join(', ')}`,
    });
  }

  function fill(text: string, where: string): string {
    try {
      return substitute(text, ([name = '', ...rest]) => {
        return shared.get([name, ...rest].join('.')) ?? role(name).field(rest.at(-1) ?? '', rest.at(-2));
      });
    } catch (error) {
      throw located(where, error);
    }
  }

  function optionsOf({ name, options: texts, where }: RolePlan): OptionTexts {
    const filled = new Map([['state', [join(state.path, 'roles', name)]]]);
    if (options.logLevel) filled.set('logLevel', [options.logLevel]);
    for (const [key, values] of texts)
      filled.set(
        key,
        values.map((text) => fill(text, `${where}.${flagName(key)}`)),
      );
    return filled;
  }

  async function checkPaths(): Promise<PathVerdict[]> {
    const check = options.service ? await checkAgainst(options.service) : checkDemoService;
    return Promise.all(
      Object.entries(plan.paths).map(async ([name, text]) => {
        const address = fill(text, `paths.${name}`);
        return check(parseAddress(address)).then(
          (detail) => ({ name, address, ok: true, detail }),
          (error: unknown) => ({ name, address, ok: false, detail: explain(error) }),
        );
      }),
    );
  }

  async function close({ drainMs = 0 }: CloseOptions = {}): Promise<void> {
    const stopAll = (): Promise<unknown> => {
      stoppingAllSince = Math.min(stoppingAllSince, Date.now());
      return Promise.all(roles.map((each) => each.stop('SIGINT')));
    };
    if (drainMs > 0) {
      const deadline = clock.after(drainMs, () => void stopAll());
      await inOrder(roles.toReversed(), usersOf, (each) => each.stop());
      deadline.cancel();
    }
    await stopAll();
    await demo?.close();
    if (options.state === undefined) await rm(state.path, { recursive: true, force: true });
  }

  let failed = false;
  try {
    shared = await sharedValues(plan, state, env, service ? formatAddress(service) : '');
    await inOrder(
      roles,
      ({ uses }) => uses.map(role),
      async (each) => (failed ? undefined : each.start()),
    );
  } catch (error) {
    failed = true;
    await close();
    throw error;
  }
  return disposable({ roles, role, checkPaths, close });
}

/** Acts on each item as soon as the earlier ones it waits for are done. */
async function inOrder<T>(
  items: readonly T[],
  waitsFor: (item: T) => T[],
  act: (item: T) => Promise<void>,
): Promise<void> {
  const done = new Map<T, Promise<void>>();
  for (const item of items) {
    const earlier = waitsFor(item).flatMap((other) => done.get(other) ?? []);
    done.set(
      item,
      Promise.all(earlier).then(() => act(item)),
    );
  }
  await Promise.all(done.values());
}

function relay(
  log: Logger,
  name: string,
  { level, msg, time: _time, pid: _pid, role: _role, ...fields }: LogRecord,
  isStoppingAll: boolean,
): void {
  const known = level === 'debug' || level === 'info' || level === 'warn' ? level : 'error';
  // The supervisor says itself that everything is stopping, and roles that stop at once see each other go.
  const method = msg === 'stopping' || (isStoppingAll && known !== 'error') ? 'debug' : known;
  // The prefix also keeps a role's "ready" apart from that of the whole topology.
  log[method]({ ...fields, from: name }, `${name}: ${msg}`);
}
