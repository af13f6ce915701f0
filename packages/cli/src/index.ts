export { WAYLEAVE_BIN } from './bin-path.ts';
export { openRoute } from './hop-kinds.ts';
export { RoleProcess, type LogRecord, type RoleExit, type RoleProcessOptions } from './topology/role-process.ts';
