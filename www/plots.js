// Line charts, drawn by Observable Plot. Lines differ in dashes as well as in colour.
import { dot, line, plot, text } from "@observablehq/plot";

const DASHES = ["none", "8 3", "2 3", "9 3 2 3", "4 4", "14 4", "2 2 2 7", "7 2 2 2 2 2"];
const LONGEST_NAME = 14;
const CHARACTER = 8;
const LEGEND_LINE = 20;

/**
 * @typedef {{ name: string, color: string, points: [number, number][] }} Series
 * @typedef {{ series: Series[], across: string, up: string, isLogarithmic: boolean }} Chart
 */

/**
 * @param {HTMLElement} parent
 * @param {Chart} chart
 */
export function drawChart(parent, { series, across, up, isLogarithmic }) {
  const names = series.map(({ name }) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name));
  const marks = series.flatMap(({ color, points }, at) => {
    // The library takes a text that it does not know as a colour for the name of a column.
    const paint = () => color;
    // Counts hold until the next snapshot, so a short run is drawn in steps.
    const curve = isLogarithmic || points.length > 100 ? "linear" : "step-after";
    const stroke = { stroke: paint, strokeWidth: 2, strokeDasharray: DASHES[at % DASHES.length] };
    const place = /** @type {const} */ ({ frameAnchor: "top-right", textAnchor: "start", dy: LEGEND_LINE * at });
    return [
      line(points, { ...stroke, curve }),
      isLogarithmic ? dot(points, { fill: paint, r: 3 }) : null,
      text(["■"], { ...place, dx: 12, fill: paint, fontSize: 15 }),
      text([names[at]], { ...place, dx: 28, dy: place.dy + 2 }),
    ];
  });
  const picture = plot({
    width: Math.max(340, Math.min(parent.clientWidth || 620, 720)),
    height: 280,
    marginLeft: 48,
    marginTop: 28,
    marginBottom: 40,
    marginRight: 36 + CHARACTER * Math.max(...names.map((name) => name.length)),
    className: "plot",
    ariaLabel: `Plot of ${up} against ${across}`,
    color: { type: "identity" },
    x: { label: across, type: isLogarithmic ? "log" : "linear", ticks: isLogarithmic ? undefined : 5 },
    y: { label: up, zero: true, nice: true, grid: true, ticks: 5, tickFormat: "~s" },
    marks,
  });
  // An inline style sheet would break a strict Content-Security-Policy, and a label needs a role.
  picture.querySelector("style")?.remove();
  for (const group of picture.querySelectorAll("g[aria-label]")) group.removeAttribute("aria-label");
  picture.setAttribute("role", "img");
  parent.replaceChildren(picture);
}
