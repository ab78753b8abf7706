// Finds the protocols in what a student handed in: a file, text typed into the platform, or a share link.
import { textOfPage } from "./html.js";
import { byProtocol, hasCode, withoutProse } from "./prose.js";
import { decodeAnswers } from "./saved.js";

/**
 * @typedef {object} Answer
 * @property {string} text
 * @property {[string, number][]} params
 * @property {string} [title] of the exercise that it says it answers
 * @property {string} [doubt] what was left out of the text, and may belong to it
 *
 * @typedef {{ problem: string, isOurs: boolean }} Unread why there is no text, and whether that is no fault of the student's
 */

const MOST_PARTS = 50;
/** With the lines that follow, onto which a mail program may have wrapped it. */
const LINK = /(?:#|%23)(v\d+)(?:=|%3D)([\w-]*)((?:\r?\n[\w-]+){0,500})/gi;
/** The comment that Save writes. `src/report/task.rs` has the same words. */
const MARK = /^[ \t]*#[ \t]*Answer to:(.*)$/gim;
/** Where the next answer may begin: at the comment that Save writes, or at a heading such as "Task 2:". */
const NEXT_ANSWER = /^(?=[ \t]*#[ \t]*Answer to:|\p{Lu}\p{L}* \d+[.:)]?[ \t]*$)/mu;
/** With the marks of the quotations and the list item that it stands in. */
const FENCE = /^([ \t>]*(?:(?:[-*+]|\d+[.)])[ \t]+)?)(`{3,}|~{3,})([^`]*)$/;

/**
 * Whether a text that is no protocol was meant as one, and is not a note or some other file.
 * @param {string} text
 */
export const looksLikeProtocol = (text) =>
  /^[ \t]*((states?|inputs)\b[^.!?\n]*$|meet[ \t]+\w+[ \t]*,[ \t]*\w+\s*\{)|"(states|transitions)"\s*:|^[^\n,.]{1,60}[,+][^\n.]{1,60}(->|→)/im.test(
    text,
  );

/**
 * The fenced code blocks of Markdown. One that is never closed runs to the end.
 * @param {string} text
 */
function fencedBlocks(text) {
  /** @type {string[][]} */
  const blocks = [];
  /** @type {{ marks: string, isQuoted: boolean } | undefined} */
  let open;
  for (const line of text.split(/\r\n?|\n/)) {
    const [, lead, marks, language] = FENCE.exec(line) ?? [];
    if (open && marks?.startsWith(open.marks) && language.trim() === "") open = undefined;
    else if (open) blocks.at(-1)?.push(open.isQuoted ? line.replace(/^[ \t>]*/, "") : line);
    else if (marks) {
      open = { marks, isQuoted: lead.includes(">") };
      blocks.push([]);
    }
  }
  return blocks.map((lines) => lines.join("\n"));
}

/**
 * A link that is damaged may go on in the next lines, of which the last ones may be a greeting.
 * @param {string[]} lines
 */
async function linkedAnswers(lines) {
  const alone = await decodeAnswers(lines[0]);
  const isRead = (/** @type {typeof alone} */ found) => found.some((answer) => "text" in answer);
  for (let end = lines.length; !isRead(alone) && end > Math.max(1, lines.length - 4); end--) {
    const joined = await decodeAnswers(lines.slice(0, end).join(""));
    if (isRead(joined)) return joined;
  }
  return alone;
}

/** @type {(excerpt: import("./prose.js").Excerpt) => Answer} */
const answerOf = (excerpt) => ({ ...excerpt, params: [], title: excerpt.text.matchAll(MARK).next().value?.[1] });

/**
 * For each protocol in a text, the ways to read it, the most faithful first.
 * @param {{ whole: string, flowed: string, blocks: string[] }} page
 * @param {boolean} hasProse
 */
function written({ whole, flowed, blocks }, hasProse) {
  const code = [...blocks, ...fencedBlocks(whole)].filter((block) => hasCode(block) || looksLikeProtocol(block));
  const protocols = byProtocol(code.length > 0 ? code : whole.split(NEXT_ANSWER));
  const ways = (/** @type {string} */ text) => [{ text }, ...(hasProse ? withoutProse(text) : [])];
  return protocols.map((pieces) => {
    // What follows the first block may be a run, or some output.
    const firstBlock =
      code.length > 0 && pieces.length > 1 ? [{ text: pieces[0], doubt: pieces[1].trim().split("\n")[0] }] : [];
    const all = [...ways(pieces.join("\n")), ...firstBlock, ...(protocols.length === 1 ? ways(flowed) : [])];
    return all.filter(({ text }) => text !== whole && looksLikeProtocol(text)).map(answerOf);
  });
}

/**
 * The text of a file as a whole, and the parts to try if that is no protocol. Each part is a list of readings, of which
 * the first one counts that is a protocol.
 * @param {string} content
 * @param {"flock" | "html" | "text"} kind a `.flock` file has no prose, so a stray line in it is an error
 * @returns {Promise<{ whole: Answer, parts: () => Promise<(Answer[] | Unread)[]> }>}
 */
export async function readings(content, kind) {
  const page = kind === "html" ? await textOfPage(content) : { whole: content, flowed: "", blocks: [] };
  async function parts() {
    const typed = written(page, kind !== "flock").filter((ways) => ways.length > 0);
    const links = [page.whole, content].flatMap((text) =>
      [...text.matchAll(LINK)].map((link) => `#${link[1]}=${link[2]}${link[3]}`),
    );
    const fragments = [...new Set(links)];
    const linked = await Promise.all(fragments.slice(0, MOST_PARTS).map((link) => linkedAnswers(link.split(/\r?\n/))));
    const found = [...typed.slice(0, MOST_PARTS), ...linked.flat().map((part) => ("problem" in part ? part : [part]))];
    const problem = `It holds more than ${MOST_PARTS} protocols or links, which is the limit.`;
    return Math.max(typed.length, fragments.length) > MOST_PARTS ? [...found, { problem, isOurs: true }] : found;
  }
  return { whole: answerOf({ text: page.whole }), parts };
}
