import { layout } from '@dagrejs/dagre';
import { Graph } from '@dagrejs/graphlib';
import { markup, type Markup } from './markup.ts';

interface PictureNode {
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly highlighted: boolean;
  readonly needs: readonly string[];
}

type Point = Readonly<Record<'x' | 'y', number>>;
type Box = Point & Readonly<Record<'width' | 'height', number>>;
/** The layout fills in the labels. Its own type declarations do not load under Node's module resolution. */
type Drawing = Graph<Readonly<Record<string, number>>, Box, { readonly points: readonly Point[] }>;

/** A larger picture cannot be read, and its layout takes more than linear time. */
export const mostNodes = 40;
/** With more, the arrows that skip many rows hide the rest, and take most of the time. */
export const mostNodesWithAllArrows = 15;
const height = 46;
const characterWidth = 7.4;

const round = (value = 0): number => Math.round(value);
const at = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;

/** A smooth line that is pulled towards each inner point. */
function curve(points: readonly Point[]): string {
  const segments = points.map((point, index) => {
    const next = points[index + 1];
    if (index === 0) return `M${at(point)}`;
    return next ? `Q${at(point)} ${at({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}` : `L${at(point)}`;
  });
  return segments.join(' ');
}

function drawNode({ title, caption, highlighted }: PictureNode, { x, y, width }: Box): Markup {
  return markup`<g class="${highlighted ? 'node new' : 'node'}" transform="translate(${round(x)} ${round(y)})">
<rect x="${-width / 2}" y="${-height / 2}" width="${width}" height="${height}" rx="6"/>
<text y="-4">${title}</text><text y="13" class="caption">${caption}</text></g>\n`;
}

/** Removes each arrow whose end can be reached along others. */
function dropShortcuts(graph: Drawing): void {
  for (const { v: from, w: to } of graph.edges()) {
    graph.removeEdge(from, to);
    const reachable = new Set([from]);
    for (const id of reachable) for (const next of graph.successors(id) ?? []) reachable.add(next);
    if (!reachable.has(to)) graph.setEdge(from, to, { points: [] });
  }
}

/** The first nodes as SVG, each above what it needs. The page's style sheet colors it. */
export function drawGraph(all: readonly PictureNode[]): Markup {
  const nodes = all.slice(0, mostNodes);
  const graph: Drawing = new Graph();
  graph.setGraph({ nodesep: 24, ranksep: 44, marginx: 4, marginy: 4 });
  for (const { id, title, caption } of nodes) {
    graph.setNode(id, {
      x: 0,
      y: 0,
      height,
      width: round(Math.max(title.length * 1.25, caption.length) * characterWidth + 20),
    });
  }
  for (const { id, needs } of nodes)
    for (const other of needs) if (graph.hasNode(other)) graph.setEdge(id, other, { points: [] });
  if (nodes.length > mostNodesWithAllArrows) dropShortcuts(graph);
  (layout as (graph: Drawing) => void)(graph);

  const edges = graph.edges().map((edge) => markup`<path class="edge" d="${curve(graph.edge(edge).points)}"/>\n`);
  const size = [graph.graph().width, graph.graph().height].map(round);
  return markup`<svg role="img" aria-label="Dependency graph" width="${size[0] ?? 0}" viewBox="0 0 ${size.join(' ')}">
<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">
<path d="M0 0 8 4 0 8z"/></marker>
${edges}${nodes.map((node) => drawNode(node, graph.node(node.id)))}</svg>`;
}
