import type { ReplayFilter } from '@wayleave/core/pt/obfs4';
import type { DaemonContext } from '@wayleave/daemon';

/** One filter for all workers, or a handshake could be replayed once to each. */
export function sharedReplayFilter(context: DaemonContext): ReplayFilter {
  let filter: ReplayFilter | undefined;
  const admit = context.inFirstProcess('obfs4 replay filter', async (mac: string) => {
    const { MemoryReplayFilter } = await import('@wayleave/core/pt/obfs4');
    return (filter ??= new MemoryReplayFilter(context.clock)).admit(Buffer.from(mac, 'base64'));
  });
  return { admit: (mac) => admit(Buffer.from(mac).toString('base64')) };
}
