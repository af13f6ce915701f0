import { expect, test } from 'vitest';
import { graphOfDaemon, graphOfTopology, type Graph } from './graph.ts';

const role = (name: string, ...uses: string[]) => ({ name, command: 'connect', pid: 1, state: 'ready', uses });
const places = ({ nodes }: Graph) => nodes.map(({ title, column, row }) => `${title} ${column},${row}`);

test('a role stands left of all it dials, and unconnected paths get rows of their own', () => {
  const roles = [role('relay'), role('expose', 'relay'), role('connect', 'expose', 'relay'), role('b'), role('a', 'b')];
  expect(places(graphOfTopology(roles))).toEqual(['relay 2,0', 'expose 1,0', 'connect 0,0', 'b 1,1', 'a 0,1']);
});

test('a daemon stands between its listeners and at most eight targets', () => {
  const targets = Array.from({ length: 100 }, (_, index) => `host:${index}`);
  const graph = graphOfDaemon({ ...role('self'), addresses: ['tcp://a'], targets });
  expect(places(graph).slice(0, 3)).toEqual(['tcp://a 0,3.5', 'self 1,3.5', 'host:0 2,0']);
  expect([places(graph).at(-1), graph.edges.length]).toEqual(['93 more 2,7', 9]);
});
