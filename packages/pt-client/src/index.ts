export { createPtClient, type PtClientOptions } from './client.ts';
export { launchPtClient, type LaunchClientOptions, type LaunchedClient } from './launch.ts';
