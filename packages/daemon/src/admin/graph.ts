import type { RoleReport } from '../control/survey.ts';
import { atMostAFew, flowOf, SERVICE, type Leg, type Stop } from './flow.ts';

export interface GraphNode extends Stop {
  column: number;
  /** Half rows centre a short column. */
  row: number;
}

export interface GraphEdge {
  from: GraphNode;
  to: GraphNode;
  busy: boolean;
}

export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
}

const isBusy = (role: RoleReport): boolean => (role.rates?.received ?? 0) + (role.rates?.sent ?? 0) > 0;

/** A daemon between its listeners and the way onward. */
export function graphOfDaemon(role: RoleReport): Graph {
  const { stops, legs } = flowOf([role]);
  const self = Object.assign(stops[0] ?? { title: role.name }, { caption: `pid ${role.pid}` });
  const listeners = atMostAFew(role.addresses ?? []).map((title) => ({ title, caption: 'listener' }));
  return layOut([...listeners, ...stops], [...listeners.map((from) => ({ from, to: self, of: role })), ...legs]);
}

export function graphOfTopology(roles: readonly RoleReport[]): Graph {
  const { stops, legs } = flowOf(roles);
  return layOut(stops, legs);
}

/** Traffic runs from left to right, and each path has rows of its own. */
function layOut(stops: readonly Stop[], legs: readonly Leg[]): Graph {
  const nodes = stops.map((stop) => ({ ...stop, column: 0, row: 0 }));
  const edges: GraphEdge[] = [];
  for (const leg of legs) {
    const [from, to] = [nodes[stops.indexOf(leg.from)], nodes[stops.indexOf(leg.to)]];
    if (!from || !to) continue;
    const busy = [leg.of, from.role, to.role].every((role) => !role || isBusy(role));
    const known = edges.find((edge) => edge.from === from && edge.to === to);
    if (known) known.busy ||= busy;
    else if (!leadsTo(to, from, edges)) edges.push({ from, to, busy });
  }
  // One pass for each node settles the longest path.
  for (let pass = 0; pass < nodes.length; pass++) {
    for (const { from, to } of edges) to.column = Math.max(to.column, from.column + 1);
  }

  const apartFrom = (left: readonly GraphNode[]): Graph[] => {
    return connectedParts({
      nodes: nodes.filter((node) => !left.includes(node)),
      edges: edges.filter(({ to }) => !left.includes(to)),
    });
  };
  const sourcesOf = (node: GraphNode): GraphNode[] => edges.filter(({ to }) => to === node).map(({ from }) => from);
  // A service that several paths end at would tangle their rows, so it stands after them all.
  const services = nodes.filter(({ role, caption }) => !role && caption === SERVICE);
  const paths = apartFrom(services);
  const shared = services.filter((service) => {
    return paths.filter((path) => sourcesOf(service).some((source) => path.nodes.includes(source))).length > 1;
  });

  let top = 0;
  for (const band of apartFrom(shared).map(inRows)) {
    for (const node of band.nodes) node.row += top;
    top = Math.max(...band.nodes.map(({ row }) => row)) + 1;
  }
  const column = Math.max(...nodes.filter((node) => !shared.includes(node)).map((node) => node.column)) + 1;
  let free = 0;
  for (const service of shared) {
    const rows = sourcesOf(service).map(({ row }) => row);
    Object.assign(service, { column, row: Math.max(free, (Math.min(...rows) + Math.max(...rows)) / 2) });
    free = service.row + 1;
  }
  return { nodes, edges };
}

/** A way back would close a ring, which cannot be drawn from left to right. */
function leadsTo(start: GraphNode, end: GraphNode, edges: readonly GraphEdge[]): boolean {
  const reached = new Set([start]);
  for (const node of reached) for (const { from, to } of edges) if (from === node) reached.add(to);
  return reached.has(end);
}

function connectedParts({ nodes, edges }: Graph): Graph[] {
  const unplaced = new Set(nodes);
  const parts: Graph[] = [];
  for (const first of unplaced) {
    const part = new Set([first]);
    for (const node of part) {
      unplaced.delete(node);
      for (const { from, to } of edges) if (from === node || to === node) part.add(from).add(to);
    }
    parts.push({ nodes: nodes.filter((node) => part.has(node)), edges: edges.filter(({ from }) => part.has(from)) });
  }
  return parts;
}

function inRows(graph: Graph): Graph {
  const columns = [...new Set(graph.nodes.map(({ column }) => column))].map((column) => {
    return graph.nodes.filter((node) => node.column === column);
  });
  const height = Math.max(...columns.map(({ length }) => length));
  for (const column of columns) {
    for (const [index, node] of column.entries()) node.row = index + (height - column.length) / 2;
  }
  return graph;
}
