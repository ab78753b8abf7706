// Line charts, drawn by Observable Plot. Lines differ in dashes as well as in colour.
import { dot, line, plot, ruleX, text } from "@observablehq/plot";

const DASHES = ["none", "8 3", "2 3", "9 3 2 3", "4 4", "14 4", "2 2 2 7", "7 2 2 2 2 2"];
const LONGEST_NAME = 18;
const CHARACTER = 8;
const LEGEND_LINE = 20;
/** In a narrower picture, the legend stands below the axes, in two columns. */
const NARROW = 480;

/**
 * @typedef {{ name: string, color: string, points: [number, number][], line: "steps" | "curve" | { marks: number[] } }} Series
 * @typedef {{ series: Series[], across: string, up: string, isLogarithmic: boolean }} Chart
 */

/**
 * @param {Series} series
 * @param {string} dashes
 */
function drawing({ color, points, line: kind }, dashes) {
  // The library takes a text that it does not know as a colour for the name of a column.
  const stroke = { stroke: () => color, strokeWidth: 2 };
  if (typeof kind === "string") {
    // Counts hold until the next snapshot, so a short run is drawn in steps.
    const curve = kind === "steps" && points.length <= 100 ? "step-after" : "linear";
    return [line(points, { ...stroke, strokeDasharray: dashes, curve })];
  }
  // A logarithmic axis has no place for an interval that reaches down to 0.
  const intervals = points.map(([x, y], at) => ({
    x,
    y1: Math.max(y - kind.marks[at], y / 10),
    y2: y + kind.marks[at],
  }));
  return [ruleX(intervals, { ...stroke, x: "x", y1: "y1", y2: "y2" }), dot(points, { fill: () => color, r: 3.5 })];
}

/** @param {number} value */
const shortNumber = (value) =>
  value >= 1e5 || value < 0.01 ? value.toExponential(0).replace("+", "") : String(Number(value.toPrecision(2)));

/**
 * An axis that spans whole powers of ten, and labels a few of them.
 * @param {Series[]} series
 */
function logarithmic(series) {
  const exponents = series.flatMap(({ points }) => points.map(([, y]) => Math.log10(y)));
  const low = Math.floor(Math.min(...exponents));
  const high = Math.min(308, Math.max(low + 1, Math.ceil(Math.max(...exponents))));
  const step = Math.ceil((high - low) / 6);
  const ticks = Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, at) => 10 ** (low + at * step));
  return { type: /** @type {const} */ ("log"), domain: [10 ** low, 10 ** high], ticks, tickFormat: shortNumber };
}

/**
 * @param {HTMLElement} parent
 * @param {Chart} chart
 */
export function drawChart(parent, { series, across, up, isLogarithmic }) {
  const names = series.map(({ name }) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name));
  const width = Math.max(340, Math.min(parent.clientWidth || 620, 720));
  const below = width < NARROW ? LEGEND_LINE * Math.ceil(series.length / 2) : 0;
  const marks = series.flatMap((one, at) => {
    const [dx, dy] = below ? [(at % 2) * 150 - 40, 48 + LEGEND_LINE * Math.floor(at / 2)] : [12, LEGEND_LINE * at];
    const place = /** @type {const} */ ({
      frameAnchor: below ? "bottom-left" : "top-right",
      textAnchor: "start",
      lineAnchor: "top",
    });
    const sign = one.line === "steps" ? "■" : one.line === "curve" ? "━" : "●";
    return [
      ...drawing(one, DASHES[at % DASHES.length]),
      text([sign], { ...place, dx, dy, fill: () => one.color, fontSize: 15 }),
      text([names[at]], { ...place, dx: dx + 16, dy: dy + 2 }),
    ];
  });
  const picture = plot({
    width,
    height: 280 + below,
    marginLeft: 48,
    marginTop: 28,
    marginBottom: below ? 48 + below : 40,
    marginRight: below ? 16 : 36 + CHARACTER * Math.max(...names.map((name) => name.length)),
    className: "plot",
    ariaLabel: `Plot of ${up} against ${across}`,
    color: { type: "identity" },
    x: { label: across, labelOffset: 36, type: isLogarithmic ? "log" : "linear", ticks: isLogarithmic ? undefined : 5 },
    y: {
      label: up,
      grid: true,
      ...(isLogarithmic ? logarithmic(series) : { zero: true, nice: true, ticks: 5, tickFormat: "~s" }),
    },
    marks,
  });
  // An inline style sheet would break a strict Content-Security-Policy, and a label needs a role.
  picture.querySelector("style")?.remove();
  for (const group of picture.querySelectorAll("g[aria-label]")) group.removeAttribute("aria-label");
  picture.setAttribute("role", "img");
  parent.replaceChildren(picture);
}
