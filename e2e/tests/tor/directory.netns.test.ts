import { describeWithPeers } from '@wayleave/testkit';
import { expect, test } from 'vitest';
import { startTorNetwork, TOR_PEERS } from '../../src/peers/tor-network.ts';
import { fetchThrough } from '../../src/peers/tor-node.ts';

describeWithPeers(TOR_PEERS, 'a private network of real tor', () => {
  test('carries a request', async () => {
    const network = await startTorNetwork();
    expect(await fetchThrough(await network.addClient(), network.webUrl)).toBe('ok');
  });
});
