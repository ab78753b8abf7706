// The words of the language: how they are coloured, and how they are completed.
import { StreamLanguage } from "@codemirror/language";

const STATEMENTS =
  "protocol description param let states inputs leaders true false predicate precondition eventually always lemma style exercise hints prove points tools agent meet ordered volume".split(
    " ",
  );
const CONNECTIVES =
  "for in if then else where and or not mod exists forall sum all any min max arity abs floor ceil either elif".split(
    " ",
  );
const LEADING_NAME = /^[\p{L}_][\p{L}\p{N}_'′]*/u;
/** Without the u flag, which matchBefore would drop. */
const TYPED_NAME = /[A-Za-z_\u00c0-\u1fff][\w'\u00c0-\u1fff]*/;
const BARE_NAMES = new RegExp(`${TYPED_NAME.source}(?![\\w'[])`, "g");
/** What stands before a word that is being declared, or is part of a comment or a quoted text. */
const NO_COMPLETION = /^\s*(states?\b|param\b|agent\s|meet\s|let\s*$)|#|\/\/|^[^"]*("[^"]*"[^"]*)*"[^"]*$/i;
const NEARBY = 5_000;

export const language = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^(#|\/\/).*/)) return "comment";
    if (stream.match(/^("(\\.|[^"\\])*"?|“[^”]*”?)/)) return "string";
    if (stream.match(/^\d+(\.\d+)?([eE]-?\d+\b)?/)) return "number";
    if (stream.match(/^(@\s*rate\b(?=\s*[\w.(])|(count|total)(?=\())/)) return "keyword";
    if (stream.match(/^(<?->|>>|[:+-]=|[→↦←])/)) return "keyword";
    const isFirst =
      stream.pos < 80 && /^\s*(eventually\s+|always\s+|max\s+)?$/i.test(stream.string.slice(0, stream.pos));
    if (!stream.match(LEADING_NAME)) {
      stream.next();
      return null;
    }
    const word = stream.current().toLowerCase();
    return CONNECTIVES.includes(word) || (isFirst && STATEMENTS.includes(word) && stream.peek() !== ",")
      ? "keyword"
      : null;
  },
});

/**
 * @param {import("@codemirror/autocomplete").CompletionContext} context
 * @param {string[]} names of the states
 */
export function complete(context, names) {
  const word = context.matchBefore(TYPED_NAME);
  if (!word && !context.explicit) return null;
  const from = word?.from ?? context.pos;
  const lead = context.state.sliceDoc(Math.max(context.state.doc.lineAt(from).from, from - 200), from);
  // Enter accepts a completion, so none is offered where the word may well be whole, and Enter is meant as a new line.
  if (word && !context.explicit && (NO_COMPLETION.test(lead) || isWhole(context.state, names, word))) return null;
  const keywords = lead === "" ? STATEMENTS : [];
  const labels = [...names, ...keywords].filter((label) => label !== word?.text && label.startsWith(word?.text ?? ""));
  return { from, options: labels.map((label) => ({ label })), filter: false };
}

/**
 * Whether the word is a keyword or a state, or stands elsewhere in the text, as a parameter or a loop's variable does.
 * @param {import("@codemirror/state").EditorState} state
 * @param {string[]} names
 * @param {{ from: number, to: number, text: string }} word
 */
function isWhole(state, names, { from, to, text }) {
  const around = `${state.sliceDoc(Math.max(0, from - NEARBY), from)} ${state.sliceDoc(to, to + NEARBY)}`;
  const elsewhere = around.replace(/#.*|"[^"\n]*"/g, " ").match(BARE_NAMES) ?? [];
  return [CONNECTIVES, STATEMENTS, names, elsewhere].some((words) => words.some((it) => it === text));
}
