// Graph layout, and saving files and pictures.
import dagre from "@dagrejs/dagre";
import { forSpreadsheets } from "../pkg/csv.js";

const MARGIN = 10;
/** What a saved picture needs of the style sheet. */
const PAINTED = [
  "fill",
  "fill-opacity",
  "stroke-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "paint-order",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
];

/**
 * Returns the size of the whole, the centres of the nodes, and the points of each edge.
 * @param {Float64Array} sizes a width and a height for each node
 * @param {Uint32Array} ends two nodes for each edge
 * @param {boolean} sideways
 * @returns {number[][][]}
 */
export function layout(sizes, ends, sideways) {
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: sideways ? "LR" : "TB", nodesep: 22, ranksep: 38, edgesep: 12, ranker: "tight-tree" });
  const nodes = Array.from({ length: sizes.length / 2 }, (_, at) => ({
    width: sizes[2 * at],
    height: sizes[2 * at + 1],
    x: 0,
    y: 0,
  }));
  const edges = Array.from({ length: ends.length / 2 }, () => ({
    points: /** @type {{ x: number, y: number }[]} */ ([]),
  }));
  for (const [at, node] of nodes.entries()) graph.setNode(String(at), node);
  for (const [at, edge] of edges.entries())
    graph.setEdge(String(ends[2 * at]), String(ends[2 * at + 1]), edge, String(at));
  try {
    dagre.layout(graph);
  } catch {
    // An exception must not unwind through the engine. No layout draws as an empty picture.
    return [];
  }
  // dagre's own size leaves out edges that go around the nodes.
  const corners = nodes.flatMap(({ x, y, width, height }) =>
    [-0.5, 0.5].map((half) => ({ x: x + half * width, y: y + half * height })),
  );
  const all = [...corners, ...edges.flatMap(({ points }) => points)];
  const [xs, ys] = [all.map(({ x }) => x), all.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - MARGIN, Math.min(...ys) - MARGIN];
  const pairs = (/** @type {{ x: number, y: number }[]} */ points) => points.map(({ x, y }) => [x - left, y - top]);
  return [
    pairs([{ x: Math.max(...xs) + MARGIN, y: Math.max(...ys) + MARGIN }]),
    pairs(nodes),
    ...edges.map(({ points }) => pairs(points)),
  ];
}

/**
 * @param {string} name
 * @param {string | Uint8Array} content
 */
export function download(name, content) {
  const part = /** @type {BlobPart} */ (name.endsWith(".csv") ? forSpreadsheets(String(content)) : content);
  const href = URL.createObjectURL(new Blob([part], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {string} name
 * @param {Element} figure
 */
export function downloadFigure(name, figure) {
  const picture = figure.querySelector("svg");
  const frame = figure.querySelector(".frame");
  if (!picture || !frame) return;
  const copy = /** @type {SVGElement} */ (picture.cloneNode(true));
  const originals = picture.querySelectorAll("*");
  for (const [at, element] of /** @type {SVGElement[]} */ ([...copy.querySelectorAll("*")]).entries()) {
    const style = getComputedStyle(originals[at]);
    element.removeAttribute("data-style");
    element.style.cssText = PAINTED.map((property) => `${property}: ${style.getPropertyValue(property)}`).join("; ");
  }
  copy.removeAttribute("data-style");
  copy.style.cssText = `background: ${getComputedStyle(frame).backgroundColor}`;
  // XML has no way to write most control characters.
  const text = new XMLSerializer().serializeToString(copy).replace(/[^\P{Cc}\n\t]/gu, " ");
  download(`${name.toLowerCase().replaceAll(" ", "-")}.svg`, text);
}
