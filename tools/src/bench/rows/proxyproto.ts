import { bulkFigures, bulkRow, through } from '../bulk.ts';
import { haproxy, proxyproto } from '../relay.ts';

export const proxyprotoRows = [
  bulkRow({ name: 'proxyproto', work: '`proxyproto`', peer: 'HAProxy, tuned' }, bulkFigures(1, 1), {
    ours: through(proxyproto('splice')),
    peer: through(haproxy('tuned')),
  }),
  bulkRow({ name: 'proxyproto-copy', work: '`proxyproto` without the addon', peer: 'HAProxy' }, bulkFigures(1.2), {
    ours: through(proxyproto('copy')),
    peer: through(haproxy('defaults')),
  }),
];
