import { loadSplice, type Splice } from '@wayleave/splice';
import { hasKnownInternals } from './socket-internals.ts';

/** A newer Node may keep the names of its internals and change what they do, which no look at them would show. */
const NEWEST_TESTED_NODE = 24;

let isKnown: boolean | undefined;

/** Whether new connections use Node's private API and lent memory, or its public API alone. */
export function dataPath(): 'fast' | 'portable' {
  const setting = process.env.WAYLEAVE_FAST_PATH;
  const isWanted = setting === '1' || (setting !== '0' && Number.parseInt(process.versions.node) <= NEWEST_TESTED_NODE);
  return isWanted && (isKnown ??= hasKnownInternals()) ? 'fast' : 'portable';
}

export function spliceAddon(): Splice | undefined {
  return process.env.WAYLEAVE_SPLICE === '0' || dataPath() === 'portable' ? undefined : loadSplice();
}

/** How the pump moves bytes between two plain sockets: inside the kernel, or through this process. */
export function pumpPath(): 'splice' | 'copy' {
  return spliceAddon() ? 'splice' : 'copy';
}
