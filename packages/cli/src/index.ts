export { WAYLEAVE_BIN } from './installation.ts';
export { openRoute } from './hop-kinds.ts';
export { RoleProcess, type LogRecord, type RoleExit, type RoleProcessOptions } from './topology/role-process.ts';
export { probeRoute, type ProbeResult, type ProbeStep } from './probe-route.ts';
export type { RoleDefinition, TopologyDefinition } from './topology/definition.ts';
export type { RoleState, SupervisedRole } from './topology/supervised-role.ts';
export { startTopology, type PathVerdict, type Topology, type TopologyOptions } from './topology/topology.ts';
export { loadAllCommands } from './commands/index.ts';
