import { expect, test } from 'vitest';
import { graphOfDaemon, graphOfTopology, type Graph } from './graph.ts';

const role = (name: string, command = 'connect', more = {}) => ({
  name,
  command,
  pid: 1,
  state: 'ready',
  addresses: [],
  targets: [],
  ...more,
});
const places = ({ nodes }: Graph) => nodes.map(({ title, column, row }) => `${title} ${column},${row}`);
const arrows = ({ edges }: Graph) => edges.map(({ from, to }) => `${from.title} > ${to.title}`).sort();

const JET = [
  role('relay', 'jet-relay', { addresses: ['ws://a:1'], targets: ['redis://store:1'] }),
  role('expose', 'expose', { targets: ['ws://a:1', 'web:80'], uses: ['relay'] }),
  role('door', 'connect', { targets: ['jet://a:1'], uses: ['expose'] }),
];
const TOR = [
  role('guard', 'tor-link', { addresses: ['tls://a:2'] }),
  role('exit', 'tor-link', { addresses: ['tls://a:3'], targets: ['web:80'] }),
  role('tor', 'connect', { targets: ['tor://a:2', 'tor://a:3', 'web:80'], uses: ['guard', 'exit'] }),
];

test('paths run the way traffic does, in rows of their own, to the service that they share', () => {
  const graph = graphOfTopology([...JET, ...TOR]);
  expect(arrows(graph)).toEqual([
    'door > relay',
    'exit > web:80',
    'expose > web:80',
    'guard > exit',
    'relay > expose',
    'tor > guard',
  ]);
  expect(places(graph)).toEqual([
    'relay 1,0',
    'expose 2,0',
    'door 0,0',
    'guard 1,1',
    'exit 2,1',
    'tor 0,1',
    'web:80 3,0.5',
  ]);
});

test('a role that does not answer keeps its place on the path', () => {
  const silent = JET.map((each) =>
    each.name === 'expose' ? { ...each, addresses: undefined, targets: undefined } : each,
  );
  expect(arrows(graphOfTopology(silent))).toEqual(['door > relay', 'relay > expose']);
});

test('before any role has answered, the paths follow their references in order', () => {
  const silent = [...JET, ...TOR].map((each) => ({ ...each, addresses: undefined, targets: undefined }));
  expect(arrows(graphOfTopology(silent))).toEqual(['door > relay', 'guard > exit', 'relay > expose', 'tor > guard']);
});

test('a lone expose stands between its relay and its service', () => {
  expect(arrows(graphOfDaemon(JET[1]))).toEqual(['expose > web:80', 'ws://a:1 > expose']);
});

test('a daemon stands between its listeners and at most eight targets', () => {
  const targets = Array.from({ length: 100 }, (_, index) => `host:${index}`);
  const graph = graphOfDaemon({ ...role('self'), addresses: ['tcp://a'], targets });
  expect(places(graph).slice(0, 3)).toEqual(['tcp://a 0,3.5', 'self 1,3.5', 'host:0 2,0']);
  expect([places(graph).at(-1), graph.edges.length]).toEqual(['93 more 2,7', 9]);
});
