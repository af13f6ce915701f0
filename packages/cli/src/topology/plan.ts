import { basename, dirname, resolve } from 'node:path';
import { WayleaveError } from '@wayleave/core';
import {
  closest,
  configError,
  flagName,
  parseTexts,
  readToml,
  textsOfTable,
  withSecretFiles,
  type Schema,
} from '@wayleave/daemon';
import { isGeneral, loadRoleCommand } from '../commands/roles.ts';
import type { TopologyDefinition } from './definition.ts';
import { referencesIn, ROLE_FIELDS } from './references.ts';

export interface RolePlan {
  name: string;
  command: string;
  schema: Schema;
  /** By schema key, with references still in them. */
  options: ReadonlyMap<string, readonly string[]>;
  /** The roles that must be ready first. */
  uses: string[];
  restart: boolean;
  /** Names the role's table in errors. */
  where: string;
}

/** A topology that has been checked. Its roles come after those they use. */
export interface Plan {
  name: string;
  folder: string;
  roles: RolePlan[];
  files: Record<string, string>;
  paths: Record<string, string>;
}

const SECTIONS = ['name', 'roles', 'files', 'paths'];
const RESERVED = ['service', 'secrets', 'files', 'env'];
const NAME = /^[a-z\d][\w-]*$/i;

type Table = Record<string, unknown>;

export async function planTopology(source: string | TopologyDefinition): Promise<Plan> {
  const file = typeof source === 'string' ? resolve(source) : undefined;
  const where = file ?? 'the topology';
  const top: Table = file === undefined ? { ...(source as TopologyDefinition) } : await readToml(file);
  for (const key of Object.keys(top)) {
    if (!SECTIONS.includes(key))
      throw unknownName(`${where}: there is no section`, key, SECTIONS, `write a role as [roles.${key}]`);
  }
  const name = top.name ?? (file ? basename(file, '.toml') : 'topology');
  if (typeof name !== 'string' || (top.name !== undefined && !NAME.test(name))) throw badName(`${where}: name`);

  const tables = tableAt(top.roles, `${where}: roles`);
  if (Object.keys(tables).length === 0) throw configError(`${where}: there are no roles`, 'add a [roles.NAME] table');
  const folder = file ? dirname(file) : process.cwd();
  const files = textsAt(top.files, `${where}: files`);
  const paths = textsAt(top.paths, `${where}: paths`);
  const known: Names = { roles: Object.keys(tables), files: Object.keys(files) };
  for (const [key, text] of Object.entries(paths)) rolesUsedBy(text, known, `${where}: paths.${key}`);
  for (const [key, text] of Object.entries(files)) {
    if (!NAME.test(key)) throw badName(`${where}: files.${key}`);
    // Files are written before any role starts.
    rolesUsedBy(text, { roles: [], files: [] }, `${where}: files.${key}`);
  }
  const roles: RolePlan[] = [];
  for (const [role, table] of Object.entries(tables))
    roles.push(await planRole(role, table, known, folder, `${where}: roles.${role}`));
  return { name, folder, files, paths, roles: inStartOrder(roles, where) };
}

interface Names {
  roles: string[];
  files: string[];
}

async function planRole(name: string, table: unknown, known: Names, folder: string, where: string): Promise<RolePlan> {
  if (!NAME.test(name) || RESERVED.includes(name)) throw badName(where);
  const { command: commandName, after = [], restart = true, ...rest } = tableAt(table, where);
  if (typeof commandName !== 'string')
    throw configError(`${where}: command is missing`, 'add one, like command = "jet-relay"');
  if (typeof restart !== 'boolean') throw configError(`${where}.restart: it is true or false`, 'leave the quotes out');
  const wanted = commandName.trim();
  const command = isGeneral(wanted)
    ? undefined
    : await loadRoleCommand(wanted).catch((error: unknown) => Promise.reject(located(`${where}.command`, error)));
  if (!command?.isDaemon) throw configError(`${where}.command: "${wanted}" is not a role`);

  const schema = withSecretFiles(command.options);
  const options = textsOfTable(schema, rest, where);
  const uses = [after].flat().map(String);
  for (const other of uses)
    if (!known.roles.includes(other)) throw unknownName(`${where}.after: there is no role`, other, known.roles);
  for (const [key, texts] of options) {
    for (const text of texts) {
      uses.push(...rolesUsedBy(text, known, `${where}.${flagName(key)}`));
      try {
        const spec = schema[key]?.spec;
        if (spec && !text.includes('${')) parseTexts(spec, [text], folder);
      } catch (error) {
        throw located(`${where}.${flagName(key)}`, error);
      }
    }
  }
  return { name, command: command.name, schema, options, uses: [...new Set(uses)], restart, where };
}

/** Checks each reference in the text, and gives the roles among them. */
function rolesUsedBy(text: string, known: Names, where: string): string[] {
  return referencesIn(text).flatMap(([first = '', ...rest]) => {
    const last = rest.at(-1) ?? '';
    if (first === 'service' && rest.length === 0) return [];
    if (first === 'files' && !known.files.includes(last))
      throw unknownName(`${where}: there is no file`, last, known.files, 'add it under [files]');
    if (RESERVED.includes(first)) {
      if (first !== 'service' && rest.length === 1 && NAME.test(last)) return [];
      throw configError(
        `${where}: a reference is malformed`,
        'write ${service}, ${secrets.NAME}, ${files.NAME} or ${env.NAME}',
      );
    }
    if (!known.roles.includes(first))
      throw unknownName(`${where}: there is no role`, first, known.roles, `for a variable, write \${env.${first}}`);
    if (!ROLE_FIELDS.includes(last) || rest.length > 2) {
      throw unknownName(
        `${where}: a role has no field`,
        rest.join('.'),
        ROLE_FIELDS,
        `use one of ${ROLE_FIELDS.join(', ')}`,
      );
    }
    return [first];
  });
}

function inStartOrder(roles: readonly RolePlan[], where: string): RolePlan[] {
  const ordered = new Set<RolePlan>();
  const visit = (role: RolePlan, trail: string[]): void => {
    if (trail.includes(role.name)) {
      const circle = [...trail.slice(trail.indexOf(role.name)), role.name].join(' → ');
      throw configError(
        `${where}: roles wait for each other: ${circle}`,
        'give one of them a fixed port, and write that',
      );
    }
    if (ordered.has(role)) return;
    for (const used of roles) if (role.uses.includes(used.name)) visit(used, [...trail, role.name]);
    ordered.add(role);
  };
  for (const role of roles) visit(role, []);
  return [...ordered];
}

function tableAt(value: unknown, where: string): Table {
  if (value === undefined) return {};
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Table;
  throw configError(`${where}: this must be a table`, 'start it with a [header] in single brackets');
}

function textsAt(value: unknown, where: string): Record<string, string> {
  const table = tableAt(value, where);
  const wrong = Object.keys(table).find((key) => typeof table[key] !== 'string');
  if (wrong !== undefined) throw configError(`${where}.${wrong}: this must be text`, 'put it in quotes');
  return table as Record<string, string>;
}

function unknownName(problem: string, name: string, known: readonly string[], otherwise?: string): Error {
  const meant = closest(name, known);
  return configError(`${problem} "${name}"`, meant ? `did you mean "${meant}"?` : otherwise);
}

function badName(where: string): Error {
  return configError(
    `${where}: this name cannot be used`,
    `use letters, digits, - and _, and none of ${RESERVED.join(', ')}`,
  );
}

export function located(where: string, error: unknown): unknown {
  return error instanceof WayleaveError ? configError(`${where}: ${error.message}`, error.hint) : error;
}
