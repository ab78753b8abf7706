// Finds the protocol in what a student handed in: a file, text typed into the platform, or a share link.
import { libraries } from "#libraries";
import { decodeFragment } from "../share.js";

const MOST_LINKS = 5;
const LINK = /(?:#|%23)(v\d+)(?:=|%3D)([\w-]*)/gi;
const BREAKS = new Set(["br", "p", "div", "li", "pre", "tr", "blockquote", "h2", "h3", "h4", "h5", "h6"]);
/** Canvas puts the names of the assignment and the student into an `h1`. */
const UNREAD = new Set(["title", "script", "style", "h1"]);

/**
 * All the text of a page, and that of its code blocks alone.
 * @param {string} html
 */
async function textOfPage(html) {
  const { Parser } = await libraries();
  const found = { whole: "", code: "" };
  let [unread, inCode] = [0, 0];
  const add = (/** @type {string} */ text) => {
    if (unread > 0) return;
    found.whole += text;
    if (inCode > 0) found.code += text;
  };
  const endLine = () => add(found.whole.endsWith("\n") ? "" : "\n");
  const parser = new Parser({
    ontext: (text) => add(text.replaceAll("\u00a0", " ")),
    onopentagname(name) {
      if (BREAKS.has(name)) endLine();
      if (UNREAD.has(name)) unread++;
      if (name === "pre") inCode++;
    },
    onclosetag(name) {
      if (BREAKS.has(name)) endLine();
      if (UNREAD.has(name)) unread--;
      if (name === "pre") inCode--;
    },
  });
  parser.end(html);
  return { whole: found.whole.trim(), code: found.code.trim() };
}

/**
 * The readings of a file: its text, and what to try if that is no protocol. A damaged link gives its problem.
 * @param {string} path
 * @param {string} content
 * @returns {Promise<[import("../share.js").Document, ...(import("../share.js").Document | string)[]]>}
 */
export async function readings(path, content) {
  const { whole, code } = /\.html?$/i.test(path) ? await textOfPage(content) : { whole: content, code: "" };
  const fragments = [whole, content].flatMap((text) =>
    [...text.matchAll(LINK)].map((link) => `#${link[1]}=${link[2]}`),
  );
  const links = await Promise.all([...new Set(fragments)].slice(0, MOST_LINKS).map(decodeFragment));
  return [
    { text: whole, params: [] },
    ...(code && code !== whole ? [{ text: code, params: [] }] : []),
    // The exercise in a link is the student's to change, and counts for nothing.
    ...links.map(({ shared, problem }) => (shared ? { text: shared.text, params: shared.params } : String(problem))),
  ];
}
