// Turns fenced `flock` code blocks into elements. Markdown leaves the text of such a block alone.
import { elementFor } from "./element-source.js";
import { parsed } from "./host.js";

/** What the usual Markdown tools make of the language's name. */
const FENCE = 'pre.flock, pre > code.flock, .language-flock, .lang-flock, .highlight-flock, pre[lang="flock"]';
const OPTIONS = /^[ \t]*#[ \t]*element:(.*)\n?/;
const ATTRIBUTES = [
  "id",
  "src",
  "exercise",
  "panels",
  "params",
  "theme",
  "readonly",
  "autoverify",
  "nodraft",
  "tab",
  "step",
];

/** @param {Element} fence */
function convert(fence) {
  const block = fence.closest("pre") ?? fence;
  const code = block.querySelector("pre code, td.code pre") ?? block.querySelector("pre") ?? block;
  if (!fence.isConnected || !code.closest("pre") || fence.closest("flock-proof, .no-flockproof")) return;
  const copy = /** @type {Element} */ (code.cloneNode(true));
  for (const decoration of copy.querySelectorAll(".linenos, .lineno, button")) decoration.remove();
  for (const lineBreak of copy.querySelectorAll("br")) lineBreak.replaceWith("\n");
  const text = (copy.textContent ?? "").replace(/^\s*\n/, "");

  const element = elementFor({ text: text.replace(OPTIONS, ""), params: [] });
  const stray = [];
  for (const [, name, quoted, bare] of (OPTIONS.exec(text)?.[1] ?? "").matchAll(/([^\s=]+)(?:="([^"]*)"|=(\S*))?/g)) {
    if (ATTRIBUTES.includes(name)) element.setAttribute(name, quoted ?? bare ?? "");
    else stray.push(name);
  }
  block.replaceWith(element);
  if (stray.length > 0) element.notify(`There is no option "${stray[0]}". There are: ${ATTRIBUTES.join(", ")}.`);
}

/** Also converts blocks that come later, as on slides and on sites that change pages without loading. */
export async function convertFences() {
  await parsed;
  document.querySelectorAll(FENCE).forEach(convert);
  new MutationObserver((changes) => {
    for (const node of changes.flatMap(({ addedNodes }) => [...addedNodes])) {
      if (node instanceof Element) (node.matches(FENCE) ? [node] : node.querySelectorAll(FENCE)).forEach(convert);
    }
  }).observe(document.body, { subtree: true, childList: true });
}
