import { loadSplice, type Splice } from '@wayleave/splice';

export function spliceAddon(): Splice | undefined {
  return process.env.WAYLEAVE_SPLICE === '0' ? undefined : loadSplice();
}

/** How the pump moves bytes between two plain sockets: inside the kernel, or through this process. */
export function pumpPath(): 'splice' | 'copy' {
  return spliceAddon() ? 'splice' : 'copy';
}
