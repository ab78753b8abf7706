// Reads what an element is to show from its attributes and its content.
import { InputError } from "../pkg/errors.js";
import { paramEntry, paramOf } from "../pkg/params.js";
import { policyAdvice } from "../pkg/policy.js";
import { readView } from "./view.js";

const PANELS = [
  "editor",
  "result",
  "flock",
  "diagram",
  "table",
  "rules",
  "explore",
  "simulate",
  "speed",
  "statistics",
  "build",
];
/** What Markdown makes of `*`, `_`, `#`, `-`, `[]`, `|`, `^` and `$`. The marks themselves are gone by then. */
const REWRITTEN =
  "em, strong, h1, h2, h3, h4, h5, h6, li, blockquote, a, table, hr, del, s, sub, sup, mark, .math, .arithmatex, flock-proof";
/** A line that is a rule, and no sentence. */
const BARE_RULE = /^\s*[^\s,>]+(\s*,\s*[^\s,]+)*\s*->\s*[^\s,>]+(\s*,\s*[^\s,]+)*(\s+(for|if|where) .*)?\s*$/m;

/** Removes the indentation that the surrounding HTML gave the text. */
function dedent(/** @type {string} */ text) {
  const lines = text
    .replace(/^\s*\n/, "")
    .trimEnd()
    .split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return `${lines.map((line) => line.slice(indent)).join("\n")}\n`;
}

/** @param {Iterable<Node>} nodes */
function textOf(nodes) {
  let text = "";
  for (const node of nodes) {
    const isLine = ["P", "DIV", "BR"].includes(node.nodeName);
    if (isLine && /\S$/.test(text)) text += "\n";
    if (node instanceof Element) text += textOf(node.childNodes);
    else if (node instanceof Text) text += node.data;
  }
  return text;
}

/**
 * Markdown can end the element early, and leave the rest of its text outside. An empty line ends the paragraph that the
 * element began in, and a comment becomes a heading, which ends its section.
 * @param {HTMLElement} element
 */
function isCutShort(element) {
  if (element.nextSibling) return false;
  let outer = element.parentElement;
  const endsInLine = outer?.localName === "p" && /\n.*\S$/.test(element.textContent ?? "");
  while (outer && !outer.nextElementSibling) outer = outer.parentElement;
  const after = outer?.nextElementSibling;
  if (!after) return false;
  if (endsInLine) return !after.querySelector("flock-proof");
  const paragraph = after.querySelector(":scope > :is(h1, h2, h3):first-child + p:not(:has(*))");
  return BARE_RULE.test(paragraph?.textContent ?? "");
}

/**
 * A verdict on a text that has lost something would be about another protocol.
 * @param {HTMLElement} element
 * @param {Node[]} nodes
 */
function inlineText(element, nodes) {
  const isRewritten = (/** @type {Element} */ inner) =>
    inner instanceof HTMLUnknownElement || (inner.matches(REWRITTEN) && !inner.closest("pre"));
  const inner = nodes.flatMap((node) => (node instanceof Element ? [node, ...node.querySelectorAll("*")] : []));
  if (inner.some(isRewritten) || (!inner.some((it) => it.localName === "script") && isCutShort(element))) {
    throw new Error(
      "Markdown or HTML has rewritten the text of this element. Put it into a fenced flock code block, or into a file named by src.",
    );
  }
  return dedent(textOf(nodes));
}

/**
 * @param {HTMLElement} element
 * @param {(bytes: Uint8Array) => Promise<string>} decode
 */
export async function readElement(element, decode) {
  /** @param {string} attribute */
  async function fetched(attribute) {
    const address = element.getAttribute(attribute);
    if (address === null) return undefined;
    try {
      const response = await fetch(address);
      if (!response.ok) throw new Error(`status ${response.status}`);
      return await decode(new Uint8Array(await response.arrayBuffer()));
    } catch (error) {
      const cause = error instanceof InputError ? error.diagnostics[0].message : error;
      const advice = await policyAdvice(new URL(address, document.baseURI).href);
      throw new Error(`${address} could not be loaded (${cause}).${advice}`);
    }
  }

  const task = element.querySelector("[data-exercise]");
  const text =
    (await fetched("src")) ??
    inlineText(
      element,
      [...element.childNodes].filter((node) => node !== task),
    );
  const exercise = (await fetched("exercise")) ?? (task ? inlineText(element, [task]) : undefined);
  const words = (/** @type {string} */ name) =>
    element
      .getAttribute(name)
      ?.replace(/\s*=\s*/g, "=")
      .split(/[\s,]+/)
      .filter(Boolean);
  const params = (words("params") ?? []).map((word) => {
    if (!/^[^=]+=-?(\d{1,15}|\d*\.\d+|[\d.]*\de-\d+)$/i.test(word))
      throw new Error(`The attribute params needs entries such as c=5 or q=0.25, not "${word}".`);
    return paramEntry(word.split("=")[0], Number(word.split("=")[1]));
  });
  const chosen = words("panels");
  const stray = chosen?.find((panel) => panel !== "all" && !PANELS.includes(panel));
  if (stray) throw new Error(`There is no panel "${stray}". There are: ${PANELS.join(", ")}.`);
  return {
    original: { text, params, exercise },
    panels: chosen?.includes("all") ? PANELS : chosen,
    view: readView((name) => element.getAttribute(name)),
    readonly: element.hasAttribute("readonly"),
  };
}

/**
 * An element that shows a document.
 * @param {import("../pkg/share.js").Document} shown
 */
export function elementFor({ text, params, exercise }) {
  const element = /** @type {import("./element.js").FlockProof} */ (document.createElement("flock-proof"));
  if (params.length > 0) element.setAttribute("params", params.map((param) => paramOf(param).join("=")).join(" "));
  element.append(text);
  if (exercise !== undefined) {
    const task = element.appendChild(Object.assign(document.createElement("div"), { textContent: exercise }));
    task.dataset.exercise = "";
  }
  return element;
}
