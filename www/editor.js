// CodeMirror, set up for protocols.
import { autocompletion } from "@codemirror/autocomplete";
import { history, historyKeymap, isolateHistory, standardKeymap, toggleComment } from "@codemirror/commands";
import { bracketMatching, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

const STATEMENTS =
  "protocol description param let states inputs leaders true false predicate precondition eventually always style exercise hints prove points tools agent meet ordered volume".split(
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

/** @param {string} message with names between backticks */
function withCode(message) {
  const pieces = message.split("`");
  const code = (/** @type {string} */ textContent) => Object.assign(document.createElement("code"), { textContent });
  const span = document.createElement("span");
  span.append(...(pieces.length % 2 === 1 ? pieces.map((piece, at) => (at % 2 ? code(piece) : piece)) : [message]));
  return span;
}

const language = StreamLanguage.define({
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

/** Marks a change that the program made, and so need not hear of. */
const loaded = Annotation.define();

/** @type {import("@codemirror/state").StateEffectType<number[]>} */
const lightLines = StateEffect.define();
const litLines = StateField.define({
  create: () => Decoration.none,
  update(decorations, { effects, state, docChanged }) {
    const lines = effects.find((effect) => effect.is(lightLines))?.value;
    if (!lines) return docChanged ? Decoration.none : decorations;
    const existing = lines.filter((/** @type {number} */ line) => line >= 1 && line <= state.doc.lines);
    const marks = existing.map((/** @type {number} */ line) =>
      Decoration.line({ class: "lit-line" }).range(state.doc.line(line).from),
    );
    return Decoration.set(marks, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class CodeEditor {
  #view;
  /** @type {string[]} */
  #names = [];

  /**
   * @param {Element} parent
   * @param {{ text: string, readonly: boolean, onChange: (text: string) => void, onVerify: () => void,
   *   onPoint: (line: number | undefined) => void }} options
   */
  constructor(parent, { text, readonly, onChange, onVerify, onPoint }) {
    const verify = () => {
      onVerify();
      return true;
    };
    const extensions = [
      lineNumbers(),
      history(),
      language,
      syntaxHighlighting(classHighlighter),
      bracketMatching(),
      autocompletion({ override: [(context) => this.#complete(context)], icons: false }),
      litLines,
      EditorView.lineWrapping,
      keymap.of([
        { key: "Mod-Enter", run: verify },
        { key: "Mod-/", run: toggleComment },
        ...standardKeymap,
        ...historyKeymap,
      ]),
      EditorState.readOnly.of(readonly),
      EditorView.contentAttributes.of({ "aria-label": "Protocol source", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged && !transactions.some((transaction) => transaction.annotation(loaded)))
          onChange(state.doc.toString());
      }),
      EditorView.domEventHandlers({
        mousemove(event, view) {
          const position = view.posAtCoords(event);
          onPoint(position === null ? undefined : view.state.doc.lineAt(position).number);
        },
        // A dropped file is opened by the page, not pasted.
        drop: (event) => Boolean(event.dataTransfer?.files.length),
      }),
    ];
    this.#view = new EditorView({
      doc: text,
      extensions,
      parent,
      root: /** @type {Document} */ (parent.getRootNode()),
    });
  }

  /** @param {import("@codemirror/autocomplete").CompletionContext} context */
  #complete(context) {
    const word = context.matchBefore(TYPED_NAME);
    if (!word && !context.explicit) return null;
    const from = word?.from ?? context.pos;
    const lead = context.state.sliceDoc(Math.max(context.state.doc.lineAt(from).from, from - 200), from);
    // Enter accepts a completion, so none is offered where the word may well be whole, and Enter is meant as a new line.
    if (word && !context.explicit && (NO_COMPLETION.test(lead) || this.#isWhole(word))) return null;
    const keywords = lead === "" ? STATEMENTS : [];
    const labels = [...this.#names, ...keywords].filter(
      (label) => label !== word?.text && label.startsWith(word?.text ?? ""),
    );
    return { from, options: labels.map((label) => ({ label })), filter: false };
  }

  /**
   * Whether the word is a keyword or a state, or stands elsewhere in the text, as a parameter or a loop's variable does.
   * @param {{ from: number, to: number, text: string }} word
   */
  #isWhole({ from, to, text }) {
    const { state } = this.#view;
    const around = `${state.sliceDoc(Math.max(0, from - NEARBY), from)} ${state.sliceDoc(to, to + NEARBY)}`;
    const elsewhere = around.replace(/#.*|"[^"\n]*"/g, " ").match(BARE_NAMES) ?? [];
    return [CONNECTIVES, STATEMENTS, this.#names, elsewhere].some((words) => words.some((it) => it === text));
  }

  /** @param {string} text */
  setText(text) {
    const { state } = this.#view;
    if (state.toText(text).eq(state.doc)) return;
    const annotations = [loaded.of(true), isolateHistory.of("full")];
    this.#view.dispatch({
      changes: { from: 0, to: state.doc.length, insert: text },
      selection: { anchor: 0 },
      annotations,
    });
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /**
   * Columns count characters, and CodeMirror counts UTF-16 units.
   * @param {number} line
   * @param {number} column
   */
  #offset(line, column) {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    return from + [...text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
  }

  /**
   * @param {import("../pkg/types.js").Diagnostic[]} diagnostics
   * @param {string[]} names
   */
  annotate(diagnostics, names) {
    if (names.length > 0) this.#names = names;
    const marks = diagnostics
      .filter(({ within }) => !within)
      .map(({ severity, message, line, column, endLine, endColumn }) => ({
        from: this.#offset(line, column),
        to: Math.max(this.#offset(line, column), this.#offset(endLine, endColumn)),
        severity: /** @type {"warning" | "error"} */ (severity === "warning" ? severity : "error"),
        message,
        renderMessage: () => withCode(message),
      }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  /** @param {number[]} lines */
  light(lines) {
    this.#view.dispatch({ effects: lightLines.of(lines) });
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    this.#view.dispatch({ selection: { anchor: this.#offset(line, column) }, scrollIntoView: true });
    this.#view.focus();
  }

  destroy() {
    this.#view.destroy();
  }
}
