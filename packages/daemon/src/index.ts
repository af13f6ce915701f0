export { defineTool, runProgram, type Command, type Invocation } from './command.ts';
export type { CommandDescription, Example } from './command-description.ts';
export type { DaemonContext, DaemonDefinition, ReadyMessage, Running } from './daemon.ts';
export { defineDaemon } from './define-daemon.ts';
export { ExitCode, exitCodeFor } from './exit-code.ts';
export type { Health } from './health.ts';
export { LogLimiter } from './log-limiter.ts';
export { frontOptions } from './front-options.ts';
export { configError, readToml, textsOfTable } from './options/config-file.ts';
export { describeOptions, type OptionDescription } from './options/help.ts';
export { closest, flagName, variableName } from './options/names.ts';
export { inGroup, option, type Option, type Schema, type Values } from './options/option.ts';
export { parseDuration, parseSize } from './options/quantities.ts';
export {
  credentialsOf,
  parseTexts,
  resolveOptions,
  withSecretFiles,
  type Environment,
} from './options/resolve-options.ts';
export { dialOptions } from './shared-options.ts';
export { defaultStatePath, StateFolder } from './state-folder.ts';
export { readTextFile } from './text-file.ts';
export type { RoleView, TopologyView } from './topology-view.ts';
export { requireOneProcess } from './workers/options.ts';
