import type { RoleReport } from '../control/survey.ts';

export interface GraphNode {
  title: string;
  /** Absent for a listener or a target. */
  role?: RoleReport;
  caption: string;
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

const MAX_PLACES = 8;

const isBusy = ({ role }: GraphNode): boolean => (role?.rates?.received ?? 0) + (role?.rates?.sent ?? 0) > 0;

/** A daemon between its listeners and its targets. */
export function graphOfDaemon(role: RoleReport): Graph {
  const places = (titles: readonly string[] = [], caption: string, column: number): GraphNode[] => {
    const shown =
      titles.length > MAX_PLACES
        ? [...titles.slice(0, MAX_PLACES - 1), `${titles.length - MAX_PLACES + 1} more`]
        : titles;
    return shown.map((title) => ({ title, caption, column, row: 0 }));
  };
  const listeners = places(role.addresses, 'listener', 0);
  const self: GraphNode = {
    title: role.name,
    caption: `pid ${role.pid}`,
    role,
    column: listeners.length > 0 ? 1 : 0,
    row: 0,
  };
  const targets = places(role.targets, 'target', self.column + 1);
  const busy = isBusy(self);
  const edges = [
    ...listeners.map((from) => ({ from, to: self, busy })),
    ...targets.map((to) => ({ from: self, to, busy })),
  ];
  return inRows({ nodes: [...listeners, self, ...targets], edges });
}

/** Each role stands to the left of those it dials. */
export function graphOfTopology(roles: readonly RoleReport[]): Graph {
  const nodes = roles.map((role) => ({ title: role.name, caption: role.command, role, column: 0, row: 0 }));
  const edges = nodes.flatMap((from) =>
    nodes
      .filter((to) => to !== from && from.role.uses?.includes(to.title))
      .map((to) => ({ from, to, busy: isBusy(from) && isBusy(to) })),
  );
  // One pass for each node settles the longest path, and ends even if the roles form a ring.
  for (let pass = 0; pass < nodes.length; pass++) {
    for (const { from, to } of edges) to.column = Math.min(Math.max(to.column, from.column + 1), nodes.length - 1);
  }
  const bands = connectedParts({ nodes, edges }).map(inRows);
  let top = 0;
  for (const band of bands) {
    for (const node of band.nodes) node.row += top;
    top = Math.max(...band.nodes.map(({ row }) => row)) + 1;
  }
  return { nodes, edges };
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
