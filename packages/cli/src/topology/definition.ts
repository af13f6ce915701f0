// The types of a topology object. They follow from the commands' option schemas, so a new option needs nothing here.
import type { Command, Option } from '@wayleave/daemon';
import type { command as expose } from '@wayleave/jet-peer/command';
import type { command as jetRelay } from '@wayleave/jet-relay/command';
import type { command as proxyproto } from '@wayleave/proxyproto/command';
import type { ptClientCommand } from '@wayleave/pt-client/command';
import type { ptServerCommand } from '@wayleave/pt-server/command';
import type { command as rdGateway } from '@wayleave/rd-gateway/command';
import type { command as rpchClient } from '@wayleave/rpch-client/command';
import type { command as rpchInproxy } from '@wayleave/rpch-inproxy/command';
import type { command as rpchOutproxy } from '@wayleave/rpch-outproxy/command';
import type { command as rpchServer } from '@wayleave/rpch-server/command';
import type { torLinkCommand } from '@wayleave/tor-link/command';
import type { connectCommand } from '../commands/connect.ts';
import type { rpchProxyCommand } from '../commands/rpch-proxy.ts';

interface RoleCommands {
  connect: typeof connectCommand;
  expose: typeof expose;
  'jet-relay': typeof jetRelay;
  proxyproto: typeof proxyproto;
  'pt-client': typeof ptClientCommand;
  'pt-server': typeof ptServerCommand;
  'rd-gateway': typeof rdGateway;
  'rpch-client': typeof rpchClient;
  'rpch-inproxy': typeof rpchInproxy;
  'rpch-outproxy': typeof rpchOutproxy;
  'rpch-proxy': typeof rpchProxyCommand;
  'rpch-server': typeof rpchServer;
  'tor-link': typeof torLinkCommand;
}

type RoleCommand = keyof RoleCommands;
type Scalar = string | number | boolean;

/** A topology as its TOML file has it. */
export interface TopologyDefinition {
  /** Names its state folder. By default, the file's name. */
  name?: string;
  /** Each has a `command` and that command's options, and may have `after` and `restart`. */
  roles: Record<string, { command: string } & Record<string, Scalar | Scalar[]>>;
  /** Texts to write to owner-only files, whose paths are `${files.NAME}`. */
  files?: Record<string, string>;
  /** Local addresses that lead to `${service}`, by the name of the path. */
  paths?: Record<string, string>;
}

/** One role of a topology, with the options of its command, spelt as flags or in camel case. */
export type RoleDefinition<Name extends RoleCommand = RoleCommand> = Name extends unknown
  ? { command: Name; after?: string | string[]; restart?: boolean } & OptionsIn<SchemaOf<Name>>
  : never;

type SchemaOf<Name extends RoleCommand> = RoleCommands[Name] extends Command<infer S> ? S : never;

type OptionsIn<S> = { [Key in keyof S & string as Spellings<Key | AliasOf<S[Key]>>]?: Written<S[Key]> } & {
  [Key in keyof S & string as S[Key] extends { isSecret: true } ? Spellings<`${Key}File`> : never]?: string;
};

type AliasOf<O> = O extends { aliases: readonly (infer Alias extends string)[] } ? Alias : never;

/** Text fits every option, since it may hold a reference. */
type Written<O> =
  O extends Option<infer Value>
    ? [NonNullable<Value>] extends [boolean]
      ? Scalar
      : [NonNullable<Value>] extends [readonly unknown[]]
        ? string | number | (string | number)[]
        : string | number
    : never;

type Spellings<Name extends string> = Name | Dashed<Name>;

type Dashed<Name extends string> = Name extends `${infer First}${infer Rest}`
  ? `${First extends Lowercase<First> ? First : `-${Lowercase<First>}`}${Dashed<Rest>}`
  : Name;

/** Case, dashes and underscores never matter in an option's name. */
type Folded<Name> = Name extends `${infer Head}${'-' | '_'}${infer Tail}`
  ? Folded<`${Head}${Tail}`>
  : Lowercase<Name & string>;

type ByFoldedName<T> = { [Key in keyof T as Folded<Key>]-?: T[Key] };

/** Holds each role to its command, where that is known before the program runs. */
export type CheckedRoles<Roles> = { [Name in keyof Roles]: CheckedRole<Roles[Name]> };

type CheckedRole<Role> = Role extends { command: infer Name }
  ? string extends Name
    ? unknown
    : [Name] extends [RoleCommand]
      ? CheckedOptions<Role, Name, ByFoldedName<RoleDefinition<Name>>>
      : { command: RoleCommand }
  : unknown;

type CheckedOptions<Role, Name, Known> = {
  [Key in keyof Role]: string extends Key
    ? unknown
    : Folded<Key> extends keyof Known
      ? Known[Folded<Key>] | [Known[Folded<Key>]]
      : { error: `${Name & string} has no option "${Key & string}"` };
};
