import { formatRate } from '../control/figures.ts';
import type { Graph, GraphEdge, GraphNode } from './graph.ts';
import { markup, type Markup } from './markup.ts';

const WIDTH = 216;
const HEIGHT = 76;
const COLUMN_STEP = 280;
const ROW_STEP = 104;
const MARGIN = 20;
/** The page would blow a narrower drawing up. */
const MIN_DRAWING_WIDTH = 544;
/** How far an edge that passes other columns swings out, to clear their boxes. */
const DETOUR = HEIGHT / 2 + (ROW_STEP - HEIGHT) / 2;

const left = ({ column }: GraphNode): number => MARGIN + column * COLUMN_STEP;
const top = ({ row }: GraphNode): number => MARGIN + row * ROW_STEP;

const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

export function drawGraph({ nodes, edges }: Graph): Markup {
  const used = Math.max(...nodes.map(left)) + WIDTH + MARGIN;
  const width = Math.max(used, MIN_DRAWING_WIDTH);
  const height = Math.max(...nodes.map(top)) + HEIGHT + MARGIN;
  return markup`<svg role="img" aria-label="Topology" width="${width}" height="${height}" viewBox="${(used - width) / 2} 0 ${width} ${height}">
    ${edges.map((edge) => drawEdge(edge, nodes))}${nodes.map(drawNode)}
  </svg>`;
}

function drawEdge({ from, to, busy }: GraphEdge, nodes: readonly GraphNode[]): Markup {
  const [x1, y1] = [left(from) + WIDTH, top(from) + HEIGHT / 2];
  const [x2, y2] = [left(to) - 7, top(to) + HEIGHT / 2];
  const gap = COLUMN_STEP - WIDTH;
  const curve = (xa: number, ya: number, xb: number, yb: number): string => {
    return `C${(xa + xb) / 2} ${ya} ${(xa + xb) / 2} ${yb} ${xb} ${yb}`;
  };
  const inTheWay = nodes.find(({ column, row }) => {
    return column > from.column && column < to.column && Math.abs(row - from.row) < 0.5;
  });
  const lane = inTheWay ? y1 - DETOUR : y1;
  const path =
    to.column > from.column + 1
      ? `${curve(x1, y1, x1 + gap, lane)}H${left(to) - gap}${curve(left(to) - gap, lane, x2, y2)}`
      : curve(x1, y1, x2, y2);
  return markup`<g class="edge${busy ? ' busy' : ''}"><title>${from.title} → ${to.title}</title>
    <path class="line" d="M${x1} ${y1}${path}"/><path class="head" d="M${x2} ${y2}v-4.5l7 4.5l-7 4.5z"/>
  </g>`;
}

function drawNode(node: GraphNode): Markup {
  const { title, caption, role } = node;
  const place = markup`transform="translate(${left(node)} ${top(node)})"`;
  if (!role) {
    return markup`<g class="place" ${place}><title>${title}</title>
      <rect y="12" width="${WIDTH}" height="${HEIGHT - 24}" rx="10"/>
      <text class="quiet" x="14" y="33">${caption}</text><text class="address" x="14" y="51">${clipped(title, 26)}</text>
    </g>`;
  }
  const { state, open, rates } = role;
  const health = state === 'ready' ? 'good' : state === 'stopped' || state === 'not answering' ? 'bad' : 'unsure';
  return markup`<g class="role ${health}" ${place}><title>${title}: ${state}</title>
    <rect width="${WIDTH}" height="${HEIGHT}" rx="10"/><circle cx="${WIDTH - 18}" cy="19" r="4.5"/>
    <text class="name" x="14" y="24">${clipped(title, 20)}</text>
    <text class="quiet" x="14" y="42">${clipped(caption, 16)} · ${state === 'ready' ? `${open ?? 0} open` : state}</text>
    <text class="rate" x="14" y="63">in ${formatRate(rates?.received)}</text>
    <text class="rate" x="${WIDTH / 2 + 2}" y="63">out ${formatRate(rates?.sent)}</text>
  </g>`;
}
