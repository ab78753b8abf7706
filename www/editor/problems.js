// Errors and warnings, each beneath its line and with its mends.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";

/**
 * @typedef {import("../../pkg/types.js").Diagnostic} Diagnostic
 * @typedef {{ diagnostic: number, label: string, text: string }} Mend
 * @typedef {{ diagnostic: Diagnostic, mends: Mend[], doc: import("@codemirror/state").Text }} Problem
 */

/** @param {string} message with names between backticks */
function withCode(message) {
  const pieces = message.split("`");
  const code = (/** @type {string} */ textContent) => Object.assign(document.createElement("code"), { textContent });
  const span = document.createElement("span");
  span.append(...(pieces.length % 2 === 1 ? pieces.map((piece, at) => (at % 2 ? code(piece) : piece)) : [message]));
  return span;
}

/**
 * Columns count characters, and CodeMirror counts UTF-16 units.
 * @param {import("@codemirror/state").Text} doc
 * @param {number} line
 * @param {number} column
 */
export function offset(doc, line, column) {
  const { from, text } = doc.line(Math.min(line, doc.lines));
  return from + [...text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
}

/**
 * Replaces only what differs, so that the view stays where it is.
 * @param {EditorView} view
 * @param {Problem} problem
 * @param {Mend} mend
 */
function apply(view, { doc }, { text }) {
  if (!doc.eq(view.state.doc)) return false;
  const old = doc.toString();
  const most = Math.min(old.length, text.length);
  let head = 0;
  while (head < most && old[head] === text[head]) head++;
  let tail = 0;
  while (tail < most - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  view.dispatch({
    changes: { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) },
    selection: { anchor: text.length - tail },
    effects: showProblems.of([]),
    userEvent: "input.mend",
  });
  view.focus();
  return true;
}

class Note extends WidgetType {
  /** @param {Problem} problem */
  constructor(problem) {
    super();
    this.problem = problem;
  }

  /**
   * @override
   * @param {EditorView} view
   */
  toDOM(view) {
    const { diagnostic, mends } = this.problem;
    const isWarning = diagnostic.severity === "warning";
    const words = withCode(diagnostic.message);
    words.prepend(
      Object.assign(document.createElement("strong"), { textContent: isWarning ? "Warning. " : "Error. " }),
    );
    const buttons = (view.state.readOnly ? [] : mends).map((mend) => {
      const onclick = () => apply(view, this.problem, mend);
      const button = Object.assign(document.createElement("button"), { type: "button", className: "small", onclick });
      button.append(withCode(mend.label));
      return button;
    });
    const note = Object.assign(document.createElement("div"), {
      className: `problem ${isWarning ? "warning" : "error"}`,
    });
    note.append(words, ...buttons);
    return note;
  }
}

/** @type {import("@codemirror/state").StateEffectType<Problem[]>} */
export const showProblems = StateEffect.define();

/** @param {Problem} problem */
function decorations(problem) {
  const { doc, diagnostic } = problem;
  const from = offset(doc, diagnostic.line, diagnostic.column);
  const to = offset(doc, diagnostic.endLine, diagnostic.endColumn);
  const note = Decoration.widget({ widget: new Note(problem), block: true, side: 1, problem }).range(
    doc.lineAt(from).to,
  );
  const kind = diagnostic.severity === "warning" ? "doubtful" : "faulty";
  return to > from ? [note, Decoration.mark({ class: kind }).range(from, to)] : [note];
}

export const problems = StateField.define({
  create: () => Decoration.none,
  update(shown, { effects, changes }) {
    /** @type {Problem[] | undefined} */
    const all = effects.find((effect) => effect.is(showProblems))?.value;
    return all ? Decoration.set(all.flatMap(decorations), true) : shown.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * Applies the first mend at or after the cursor's line, or else the first of all.
 * @param {EditorView} view
 */
export function applyNextMend(view) {
  const { state } = view;
  for (const start of [state.doc.lineAt(state.selection.main.head).from, 0]) {
    for (const cursor = state.field(problems).iter(start); cursor.value; cursor.next()) {
      const { problem } = cursor.value.spec;
      if (problem?.mends.length > 0 && !state.readOnly) return apply(view, problem, problem.mends[0]);
    }
  }
  return false;
}
