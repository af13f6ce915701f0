export { launchPtServer, type LaunchedServer, type LaunchServerOptions } from './launch.ts';
export { createPtServer, type PtServer, type PtServerOptions } from './server.ts';
