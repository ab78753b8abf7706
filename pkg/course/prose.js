// Takes a protocol out of the prose around it. A line that is left out must not be one that was meant as a rule.

/** @typedef {{ text: string, doubt?: string }} Excerpt `doubt` is a line that was left out, and may belong to it */

const KEYWORDS =
  "states?|inputs?|true|false|protocol|description|param(eter)?|let|leaders?|predicate|precondition|always|eventually|lemma";
/** These are common words too, so they count only in the form of their statement. */
const RARER = String.raw`agent\s.*(\bin\b|∈).*(\{|\.\.)|meet\s+[^\s,]+\s*,\s*[^\s,{]+\s*(\{|$)|ordered\s*(;|$)|volume\s+(\S+$|.*[\d*/])`;
/** How a statement begins, or a line that goes on with one. */
const START = String.raw`^((${KEYWORDS}|for|if|where|then|else|elif|and|or)\b|${RARER}|either\s*[{@]|[){}\]@,])`;
const EXACT_START = new RegExp(START);
const ANY_START = new RegExp(START, "i");
/** The arrow of a rule, or the sign of an assignment. */
const ARROW = /[-=−–—]>|[^>\s]\s*>>|[:+-]=|[\u2190-\u21ff\u2794-\u27ff]/;
const FINAL_MARK = /[.!?:]$/;

/** @param {string} line */
const codeOf = (line) =>
  line
    .slice(0, 1000)
    .split(/#|\/\//)[0]
    .trim();

/** @type {(line: string, start: RegExp) => boolean} */
function isCode(line, start) {
  const code = codeOf(line);
  const isSentence = /^\p{Lu}/u.test(code) && FINAL_MARK.test(code);
  return (start.test(code) || ARROW.test(code)) && !isSentence;
}

/** @param {string} text */
const linesOf = (text) => text.split(/\r\n?|\n/);

/** @param {string} text */
export const hasCode = (text) => linesOf(text).some((line) => isCode(line, ANY_START));

/** @param {string} line */
const wordsOf = (line) =>
  codeOf(line)
    .toLowerCase()
    .match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];

/**
 * A line that is left out is in doubt if half of its words are the protocol's own, as in a rule without its arrow.
 * @param {string[]} lines
 * @param {boolean[]} isKept
 * @returns {Excerpt}
 */
function excerpt(lines, isKept) {
  const kept = lines.filter((_, at) => isKept[at]);
  const known = new Set(kept.flatMap(wordsOf));
  const isDoubtful = (/** @type {string} */ line) => {
    const words = wordsOf(line);
    const own = words.filter((word) => known.has(word)).length;
    return own > 0 && (FINAL_MARK.test(line.trim()) ? own === words.length : 2 * own >= words.length);
  };
  return { text: kept.join("\n"), doubt: lines.find((line, at) => !isKept[at] && isDoubtful(line))?.trim() };
}

/**
 * The text without the prose at its start and its end, and then with nothing but what is plainly code.
 * @param {string} text
 * @returns {Excerpt[]}
 */
export function withoutProse(text) {
  const lines = linesOf(text);
  const first = lines.findIndex((line) => isCode(line, ANY_START));
  const last = lines.findLastIndex((line) => isCode(line, ANY_START));
  const isComment = (/** @type {string} */ line) => line.trim().startsWith("#");
  const goesOn = (/** @type {number} */ at) =>
    at > 0 && isCode(lines[at - 1], EXACT_START) && codeOf(lines[at - 1]).endsWith(",");
  const choices = [
    lines.map((line, at) => (at >= first && at <= last) || isComment(line)),
    lines.map((line, at) => isCode(line, EXACT_START) || goesOn(at) || isComment(line)),
  ];
  return choices.map((isKept) => excerpt(lines, isKept));
}

/**
 * Joins the pieces that make one protocol. A piece begins the next protocol if it declares states once more.
 * @param {string[]} pieces
 */
export function byProtocol(pieces) {
  const declares = (/** @type {string} */ piece) =>
    /(^|;)[ \t]*(states?\b|agent[ \t].*\bin\b)|"states"\s*:|\bstates\s*\{/m.test(piece);
  /** @type {{ pieces: string[], hasStates: boolean }[]} */
  const protocols = [];
  for (const piece of pieces) {
    const last = protocols.at(-1);
    const hasStates = declares(piece);
    if (!last || (hasStates && last.hasStates)) protocols.push({ pieces: [piece], hasStates });
    else {
      last.pieces.push(piece);
      last.hasStates ||= hasStates;
    }
  }
  return protocols.map((protocol) => protocol.pieces);
}
