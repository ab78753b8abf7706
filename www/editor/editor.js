// CodeMirror, set up for protocols.
import { autocompletion } from "@codemirror/autocomplete";
import { history, historyKeymap, isolateHistory, standardKeymap, toggleComment } from "@codemirror/commands";
import { bracketMatching, codeFolding, foldEffect, syntaxHighlighting, unfoldAll } from "@codemirror/language";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { complete, language } from "./language.js";
import { drawnMarks, marks, StateNames, setMarks } from "./marks.js";
import { applyNextMend, offset, problems, showProblems } from "./problems.js";

/**
 * @typedef {object} Annotations what the page has found in a text
 * @property {string} text
 * @property {import("./problems.js").Diagnostic[]} diagnostics
 * @property {import("./problems.js").Mend[]} mends
 * @property {import("./marks.js").StateNote[]} states
 * @property {[string, number][]} params
 * @property {boolean} isDescribed whether the page shows its description above it
 */

/** A line that is half typed has errors, so new ones wait for a pause. */
const PAUSE_MS = 500;
const DESCRIPTION = /(?<=^description )"(?:\\.|[^"\\\n])*"(?:\s+"(?:\\.|[^"\\\n])*")*$/m;
const HEAD_LENGTH = 5_000;

/** Marks a change that the program made, and so need not hear of. */
const loaded = Annotation.define();

const folding = codeFolding({
  placeholderDOM: (_, onclick) =>
    Object.assign(document.createElement("span"), {
      className: "folded",
      title: "Edit the description",
      textContent: "…",
      onclick,
    }),
});

export class CodeEditor {
  #view;
  /** Whether the text is as it was loaded, and has not been read since. */
  #isFresh = true;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #pause;

  /**
   * @param {Element} parent
   * @param {{ text: string, readonly: boolean, onChange: (text: string) => void, onVerify: () => void,
   *   onPoint: (place: import("../links.js").InText | undefined) => void }} options
   */
  constructor(parent, { text, readonly, onChange, onVerify, onPoint }) {
    const verify = () => {
      onVerify();
      return true;
    };
    const extensions = [
      lineNumbers(),
      history(),
      placeholder("Write a protocol here, or drop a file."),
      language,
      syntaxHighlighting(classHighlighter),
      bracketMatching(),
      autocompletion({
        override: [(context) => complete(context, context.state.field(marks).names.all)],
        icons: false,
      }),
      [marks, drawnMarks, problems, folding],
      EditorView.lineWrapping,
      keymap.of([
        { key: "Mod-Enter", run: verify },
        { key: "Mod-.", run: applyNextMend },
        { key: "Mod-/", run: toggleComment },
        ...standardKeymap,
        ...historyKeymap,
      ]),
      EditorState.readOnly.of(readonly),
      EditorView.contentAttributes.of({ "aria-label": "Protocol source", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (!docChanged) return;
        clearTimeout(this.#pause);
        this.#isFresh = transactions.some((transaction) => transaction.annotation(loaded));
        if (!this.#isFresh) onChange(state.doc.toString());
      }),
      EditorView.domEventHandlers({
        mousemove: (event) => onPoint(this.#placeAt(event)),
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

  /** @param {MouseEvent} event */
  #placeAt(event) {
    const { state } = this.#view;
    const position = this.#view.posAtCoords(event);
    if (position === null) return undefined;
    const line = state.doc.lineAt(position);
    const isOnName = event.target instanceof Element && event.target.closest(".state-name");
    const mentions = isOnName ? state.field(marks).names.mentions(line) : [];
    return {
      line: line.number,
      states: mentions.find(({ from, to }) => from <= position && position <= to)?.states ?? [],
    };
  }

  /** @param {string} text */
  setText(text) {
    const { state } = this.#view;
    if (state.toText(text).eq(state.doc)) return;
    unfoldAll(this.#view);
    this.#view.dispatch({
      changes: { from: 0, to: state.doc.length, insert: text },
      selection: { anchor: 0 },
      effects: showProblems.of([]),
      annotations: [loaded.of(true), isolateHistory.of("full")],
    });
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /** @param {Annotations} annotations */
  annotate({ text, diagnostics, mends, states, params, isDescribed }) {
    const view = this.#view;
    const { doc } = view.state;
    if (!view.state.toText(text).eq(doc)) return;
    if (states.length > 0) view.dispatch({ effects: setMarks.of({ names: new StateNames(states, params) }) });
    if (this.#isFresh && isDescribed) this.#foldDescription();

    const all = diagnostics.map((diagnostic, at) => ({
      diagnostic,
      doc,
      mends: mends.filter((mend) => mend.diagnostic === at),
    }));
    const own = all.filter(({ diagnostic }) => !diagnostic.within);
    const show = () => view.dispatch({ effects: showProblems.of(own) });
    clearTimeout(this.#pause);
    if (this.#isFresh || own.length === 0) show();
    else this.#pause = setTimeout(show, PAUSE_MS);
    this.#isFresh = false;
  }

  #foldDescription() {
    const found = DESCRIPTION.exec(this.#view.state.sliceDoc(0, HEAD_LENGTH));
    if (found)
      this.#view.dispatch({ effects: foldEffect.of({ from: found.index, to: found.index + found[0].length }) });
  }

  /** @param {Partial<import("./marks.js").Marks>} changed */
  mark(changed) {
    this.#view.dispatch({ effects: setMarks.of(changed) });
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const anchor = offset(this.#view.state.doc, line, column);
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 80 }) });
    this.#view.focus();
  }

  destroy() {
    clearTimeout(this.#pause);
    this.#view.destroy();
  }
}
