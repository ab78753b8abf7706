// Marks in the text: the names of states in their colours, what is pointed at elsewhere, and the rule that fires.
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, ViewPlugin } from "@codemirror/view";

/** @typedef {{ name: string, color?: string, lines: number[] }} StateNote `lines` are those of the rules that have it. */

/** A comment, a quoted text, or a name with its indices. */
const TOKEN = /(?:#|\/\/).*|"(?:\\.|[^"\\])*"|(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_'′]*(?:\[[^\]]*\])*/gu;
const LONGEST_LINE = 2_000;

/** Which states a piece of the text stands for. */
export class StateNames {
  #states;
  #params;
  /** @type {Map<string, number>} */
  #byName;
  /** @type {Map<string, number[]>} */
  #byFamily = new Map();
  #linesWithRules;

  /**
   * @param {StateNote[]} states
   * @param {[string, number][]} params
   */
  constructor(states = [], params = []) {
    this.#states = states;
    this.#params = new Map(params);
    this.#byName = new Map(states.map(({ name }, state) => [name.replaceAll(" ", ""), state]));
    this.#linesWithRules = new Set(states.flatMap(({ lines }) => lines));
    for (const [state, { name }] of states.entries()) {
      const family = /^[^"[]+(?=\[)/.exec(name)?.[0];
      if (family && !this.#byFamily.get(family)?.push(state)) this.#byFamily.set(family, [state]);
    }
  }

  get all() {
    return this.#states.map(({ name }) => name);
  }

  /**
   * `q[i]` stands for those of its family that the rules of its line have.
   * @param {string} token
   * @param {number} line
   */
  #meaning(token, line) {
    const name = token
      .replaceAll(" ", "")
      .replace(/(?<=[[,])[^[\],]+/g, (index) => `${this.#params.get(index) ?? index}`);
    const exact = this.#byName.get(name);
    if (exact !== undefined) return [exact];
    const family = (token.includes("[") && this.#byFamily.get(token.split("[")[0])) || [];
    return this.#linesWithRules.has(line) ? family.filter((state) => this.#states[state].lines.includes(line)) : family;
  }

  /** @param {import("@codemirror/state").Line} line */
  mentions({ from, text, number }) {
    const tokens = [...text.slice(0, LONGEST_LINE).matchAll(TOKEN)].map(({ index, 0: token }) => {
      const states = this.#meaning(token, number);
      const color = states.length === 1 ? this.#states[states[0]].color : undefined;
      return { from: from + index, to: from + index + token.length, states, color };
    });
    return tokens.filter(({ states }) => states.length > 0);
  }

  /** @param {number} state */
  linesOf(state) {
    return this.#states[state]?.lines ?? [];
  }
}

/** @typedef {{ names: StateNames, pointedLines: number[], pointedStates: number[], firingLines: number[] }} Marks */

/** @type {import("@codemirror/state").StateEffectType<Partial<Marks>>} */
export const setMarks = StateEffect.define();
const NOTHING = { pointedLines: [], pointedStates: [], firingLines: [] };

/** @type {StateField<Marks>} */
export const marks = StateField.define({
  create: () => /** @type {Marks} */ ({ names: new StateNames(), ...NOTHING }),
  update(old, { effects, docChanged }) {
    const changed = effects.find((effect) => effect.is(setMarks))?.value;
    return changed || docChanged ? { ...old, ...(docChanged && NOTHING), ...changed } : old;
  },
});

/** @param {import("@codemirror/view").EditorView} view */
function draw({ state, visibleRanges }) {
  const { names, pointedLines, pointedStates, firingLines } = state.field(marks);
  const { doc } = state;
  const numbers = new Set();
  for (const { from, to } of visibleRanges) {
    for (let number = doc.lineAt(from).number; number <= doc.lineAt(to).number; number++) numbers.add(number);
  }
  const mentions = [...numbers].flatMap((number) => names.mentions(doc.line(number)));
  const pointed = new Set(pointedStates);
  const isPointed = (/** @type {{ states: number[] }} */ { states }) => states.some((state) => pointed.has(state));
  const named = mentions.map((mention) => {
    const className = `state-name${isPointed(mention) ? " lit-name" : ""}`;
    const attributes = mention.color ? { style: `--tone: ${mention.color}` } : undefined;
    return Decoration.mark({ class: className, attributes }).range(mention.from, mention.to);
  });

  // Where loops or fields make up the names, the rules that have the state stand in for it.
  const isUnnamed = pointedLines.length === 0 && !mentions.some(isPointed);
  const lit = isUnnamed ? pointedStates.flatMap((state) => names.linesOf(state)) : pointedLines;
  /** @type {(lines: number[], className: string) => import("@codemirror/state").Range<Decoration>[]} */
  const whole = (lines, className) =>
    [...new Set(lines)]
      .filter((line) => numbers.has(line))
      .map((line) => Decoration.line({ class: className }).range(doc.line(line).from));
  return Decoration.set([...named, ...whole(lit, "lit-line"), ...whole(firingLines, "firing-line")], true);
}

export const drawnMarks = ViewPlugin.define(
  (view) => ({
    decorations: draw(view),
    update({ viewportChanged, docChanged, startState, state }) {
      if (viewportChanged || docChanged || startState.field(marks) !== state.field(marks))
        this.decorations = draw(view);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);
