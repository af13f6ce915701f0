export { closeConnection } from './control/control-client.ts';
export { findControlSockets, runtimeFolders, type ControlSocket } from './control/runtime-folder.ts';
export { survey, withRates, type RoleReport, type SurveyOptions } from './control/survey.ts';
export { connectionsTable, errorsTable, isNumeric, rolesTable, type Table } from './control/tables.ts';
