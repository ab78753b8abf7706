// The workbench's first screen as static HTML, which shows while the script loads. It uses the classes of src/ui.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exampleText, root } from "./shell.js";

/** How many agents stand in each row of the flock. */
const ROWS = [9, 10, 9];

/** @param {string} text */
const escaped = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** @param {string} line */
const codeLine = (line) =>
  `<li>${escaped(line).replace(/^[a-z]{4,}|-&#62;/, '<span class="tok-keyword">$&</span>')}</li>`;

/**
 * @param {string[]} inputs
 * @param {string[]} trueStates
 */
function flock(inputs, trueStates) {
  /** @type {(length: number, row: number) => string[]} */
  const agents = (length, row) =>
    Array.from({ length }, (_, column) => {
      const state = inputs[(column + row) % inputs.length];
      const says = trueStates.includes(state) ? "is-true" : "is-false says-false";
      const place = `--x: ${50 + 10 * (column - (length - 1) / 2)}; --y: ${10 + 11 * row}; --size: 6.5`;
      return `<span class="agent ${says}" style="${place}" data-label="${state}"></span>`;
    });
  return `<div class="meadow"><div class="field">${ROWS.flatMap(agents).join("")}</div></div>`;
}

/** @param {string} script what is to run at once */
export function firstScreen(script) {
  const text = exampleText("majority");
  const [title, ...description] = [...text.matchAll(/"(.*)"/g)].map((match) => escaped(match[1]));
  const lines = text
    .replace(/(?<=^description ).*"/ms, "…")
    .trimEnd()
    .split("\n");
  const listed = (/** @type {string} */ keyword) =>
    lines
      .find((line) => line.startsWith(keyword))
      ?.slice(keyword.length)
      .split(", ") ?? [];
  const tagline = readFileSync(join(root, "www", "tagline.txt"), "utf8").trim();
  const controls = ["Examples", "File", "Share", "Help"].map((label) => `<span class="button">${label}</span>`);
  return `<script>${script.trim()}</script>
<header><div class="brand"><h1>Flockproof</h1><p>${tagline}</p></div><div class="row awaited" aria-hidden="true">${controls.join("")}</div></header>
<main class="stack"><div class="stack part"><div class="areas">
<div class="card source of-example">
<div class="title"><h2>${title}</h2><p class="description">${description.join(" ")}</p></div>
<div class="editor"><ol class="listing">${lines.map(codeLine).join("")}</ol></div>
</div>
<div class="side">
<div class="card findings"><div class="verdict working"><div class="words">
<p><strong>Loading…</strong> The editor and the simulator come first, and then z3, for harder proofs.</p>
<noscript><p class="warning">Flockproof needs JavaScript.</p></noscript>
<progress aria-label="Loading"></progress>
</div></div></div>
<div class="card pictures of-example"><h3>The flock</h3>${flock(listed("inputs "), listed("true "))}
<p class="story">Each shape is an agent. When two meet, a rule says what they become.</p></div>
</div></div></div></main>`;
}
