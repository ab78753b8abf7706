// Turns docs/ into the manual that the page holds.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Marked } from "marked";
import { root } from "./shell.js";

/** The folders of docs/, with their pages in the order of the Help's list. No two pages share a name. */
const SECTIONS = [
  {
    title: "Learn",
    folder: "learn",
    pages: ["introduction", "tutorial", "workbench", "glossary", "simulation", "speed"],
  },
  {
    title: "Write protocols",
    folder: "write",
    pages: ["syntax", "language", "fields", "chances", "formulas", "parameters", "unknown", "hints", "formats"],
  },
  { title: "Teach", folder: "teach", pages: ["course", "grading", "embedding", "offline"] },
  { title: "Program against it", folder: "program", pages: ["command-line", "api"] },
  {
    title: "How it works",
    folder: "how-it-works",
    pages: [
      "proofs",
      "reachability",
      "stage-graphs",
      "lemmas",
      "family-proofs",
      "speed-proofs",
      "search",
      "solvers",
      "certificates",
      "performance",
      "architecture",
    ],
  },
];

/**
 * Released links must keep working. For each page, the anchors that it once had, with the `PAGE.ANCHOR` of each today.
 * @type {Record<string, Record<string, string>>}
 */
const MOVED = {
  language: { probabilities: "chances.probabilities" },
  proofs: {
    "the-order-of-attempts": "search.the-order-of-attempts",
    effort: "search.effort",
    "excluding-a-configuration": "reachability.ruling-out-a-configuration",
    "lemmas-cases-and-exhaustion": "lemmas.lemmas-cases-and-exhaustion",
    "stage-graphs": "stage-graphs.stage-graphs",
    counterexamples: "search.counterexamples",
    "telling-the-proof": "search.telling-the-proof",
    "finding-the-predicate": "search.finding-the-predicate",
  },
  course: { grade: "grading.grade-a-class" },
  "family-proofs": { "the-search": "search.finding-a-proof-for-a-family" },
};

/** As GitHub makes them, so that one link works in both places. */
export const anchorOf = (/** @type {string} */ heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} -]/gu, "")
    .replaceAll(" ", "-");

/**
 * @param {(typeof SECTIONS)[number]} section
 * @param {string} name
 */
function render(section, name) {
  const marked = new Marked({
    renderer: {
      // The page has the first heading of its own, and an `id` could clash with one of a host page.
      heading({ tokens, depth, text }) {
        const [tag, content] = [`h${depth + 1}`, this.parser.parseInline(tokens)];
        return `<${tag} data-anchor="${anchorOf(text)}" tabindex="-1">${content}</${tag}>\n`;
      },
      link({ href, tokens }) {
        const [target, anchor] = href.split("#");
        const [page, label] = [basename(target, ".md") || name, this.parser.parseInline(tokens)];
        const isInManual = SECTIONS.some((it) => it.pages.includes(page));
        return isInManual ? `<a href="#help=${page}${anchor ? `.${anchor}` : ""}">${label}</a>` : label;
      },
    },
  });
  const text = readFileSync(join(root, "docs", section.folder, `${name}.md`), "utf8");
  const html = marked
    .parse(text, { async: false })
    // With its usual class, a block of `.flock` would be turned into an element.
    .replaceAll('<code class="language-flock">', '<code class="protocol">')
    .replaceAll("<pre>", '<pre tabindex="0">')
    .replaceAll("<table>", '<div class="sideways" tabindex="0"><table>')
    .replaceAll("</table>", "</table></div>");
  const title = text.slice(2, text.indexOf("\n")).replaceAll("`", "");
  return { name, title, section: section.title, html, moved: MOVED[name] ?? {} };
}

export const manual = () => SECTIONS.flatMap((section) => section.pages.map((name) => render(section, name)));
