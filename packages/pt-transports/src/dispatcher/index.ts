// What the two dispatchers share.
export { DatagramFlow } from '@wayleave/net/internal';
export { defineDispatcher, type Method } from './define-dispatcher.ts';
export { countDrops } from './dropped-datagrams.ts';
export { launchProgram, type LaunchOptions, type ManagedProgram } from './managed-program.ts';
export { framingOf, type Mode, type ModeOptions } from './modes.ts';
export { joinedAddress, type DispatcherValues } from './options.ts';
export type { Settings } from './settings.ts';
