// Turns the engine's results, which refer to states and rules by position, into the documented ones, which use names.
// Objects are built by fromEntries, for which a state called __proto__ is a key like any other.
import { describeDiagnostic } from "./errors.js";

/**
 * @template T
 * @param {string[]} names
 * @param {T[]} values
 * @returns {Record<string, T>}
 */
export const named = (names, values) => Object.fromEntries(names.map((name, at) => [name, values[at]]));

/**
 * @param {any} failing
 * @returns {import("./types.js").Counterexample}
 */
function counterexample({ fault, input, smallest, runs, cycle, ends, steps }) {
  const rules = new Map(steps.map((/** @type {any} */ { id, pre, post }) => [id, { pre, post }]));
  const spell = (/** @type {number[]} */ run) => run.map((id) => rules.get(id));
  const extras = { fault, smallest, ends: ends.map(Object.fromEntries), cycle: spell(cycle) };
  return { input: Object.fromEntries(input), runs: runs.map(spell), ...extras };
}

/**
 * @param {any} judged
 * @param {number} seconds
 * @returns {import("./types.js").Verification}
 */
export function verification(
  { verification, claim, expandedClaim, isPredicateProved, nextEffort, allValues },
  seconds,
) {
  const { states, transitions, diagnostics, told, predicate } = verification;
  const { verdict, summary, checks, correctUpTo, solverCalls, refinements } = told;
  return {
    verdict,
    states,
    transitions,
    seconds,
    checks,
    ...(predicate !== null && { predicate, proved: isPredicateProved }),
    ...(told.counterexample && { counterexample: counterexample(told.counterexample) }),
    ...(verdict === "unknown" && { reason: summary }),
    ...(nextEffort && { nextEffort }),
    ...(allValues && { allParams: true, verifiedParams: allValues.verified.map(Object.fromEntries) }),
    ...(allValues?.params && { params: Object.fromEntries(allValues.params) }),
    ...(allValues?.line && { line: allValues.line }),
    summary,
    claim,
    expandedClaim,
    correctUpTo,
    solverCalls,
    refinements,
    warnings: [...diagnostics.map(describeDiagnostic), ...told.warnings],
    explanation: told.explanation.map((/** @type {any} */ { title, notes }) => ({
      title,
      notes: notes.map((/** @type {any} */ { text, lines }) => ({ text, lines })),
    })),
    ...(told.certificate && { certificate: told.certificate }),
  };
}

/**
 * The result of a verification that was stopped, from its last progress report.
 * @param {import("./errors.js").StoppedError} error
 * @param {[import("./types.js").Progress | undefined, number, number]} last
 * @returns {import("./types.js").Verification}
 */
export function stopped({ message, seconds, failedToStart }, [progress, states, transitions]) {
  const checks = /** @type {const} */ ({
    layeredTermination: "unknown",
    strongConsensus: "unknown",
    correctness: "unknown",
  });
  const effort = { solverCalls: progress?.solverCalls ?? 0, refinements: progress?.refinements ?? 0 };
  const correctUpTo = progress?.correctUpTo ?? 1;
  const reason =
    message + (correctUpTo > 1 ? ` All inputs with up to ${correctUpTo} agents were explored, and are correct.` : "");
  const told = { reason, summary: reason, correctUpTo, ...effort, warnings: [], explanation: [] };
  return { verdict: "unknown", states, transitions, seconds, checks, ...told, ...(failedToStart && { failedToStart }) };
}

/**
 * @param {any} found
 * @param {number} seconds
 * @returns {import("./types.js").Hint}
 */
export function hint({ diagnostics, warnings, ...rest }, seconds) {
  return { ...rest, seconds, warnings: [...diagnostics.map(describeDiagnostic), ...warnings] };
}

/**
 * @param {import("./errors.js").StoppedError} error
 * @returns {import("./types.js").Hint}
 */
export function stoppedHint({ message, seconds }) {
  const nothing = { found: false, states: [], edits: [], text: null, warnings: [] };
  return { verdict: "unknown", message: `${message} No repair was found by then.`, ...nothing, seconds };
}

/**
 * @param {[any, number[] | null]} parsed with the probability of each transition, if the text states any
 * @returns {import("./types.js").Protocol}
 */
export function protocol([{ states, trueStates, inputs, leaders, transitions, diagnostics, ...rest }, probabilities]) {
  const names = (/** @type {number[]} */ list) => list.map((state) => states[state]);
  return {
    ...rest,
    states,
    trueStates: names(trueStates),
    inputs: Object.fromEntries(inputs.map((/** @type {any} */ [name, state]) => [name, states[state]])),
    leaders: names(leaders),
    transitions: transitions.map((/** @type {any} */ [name, pre, post], /** @type {number} */ at) => ({
      name,
      pre: names(pre),
      post: names(post),
      ...(probabilities && { probability: probabilities[at] }),
    })),
    warnings: diagnostics.map(describeDiagnostic),
  };
}

/**
 * @param {any} exploration
 * @param {number} seconds
 * @returns {import("./types.js").Exploration}
 */
export function exploration(
  { verdict, summary, configurations, output, correctUpTo, counterexample: failing },
  seconds,
) {
  const found = failing && { counterexample: counterexample(failing) };
  return { verdict, summary, configurations, output, correctUpTo, seconds, ...found };
}

/**
 * @param {import("./errors.js").StoppedError} error
 * @param {{ agents: number, configurations: number } | undefined} last the last progress report
 * @param {boolean} isSweep whether the sizes below that of the report have been explored
 * @returns {import("./types.js").Exploration}
 */
export function stoppedExploration({ message, seconds }, last, isSweep) {
  const { agents = 2, configurations = 0 } = last ?? {};
  const correctUpTo = isSweep ? agents - 1 : null;
  const found =
    isSweep && agents > 2 ? `All inputs with up to ${correctUpTo} agents are correct` : "Nothing is decided";
  const summary = `${message} ${found} (${configurations.toLocaleString("en")} configurations explored).`;
  return { verdict: "unknown", summary, configurations, output: null, correctUpTo, seconds };
}

/**
 * @param {import("./errors.js").StoppedError} error
 * @param {any} last the last progress report
 * @param {number} seed
 * @returns {import("./types.js").PartialSimulation}
 */
export function stoppedSimulation({ message, seconds }, last, seed) {
  if (!last) {
    return {
      final: {},
      time: 0,
      seed,
      seconds,
      statistics: [],
      csv: "",
      warnings: [],
      stopped: `${message} No run has ended.`,
    };
  }
  const { done, total, time } = last.progress;
  const outcome = last.partial.simulation.outcome ?? { time };
  return {
    ...simulation({ ...last.partial, simulation: { ...last.partial.simulation, outcome } }, seed, seconds),
    stopped: `${message} ${done} of ${total} runs have ended.`,
  };
}

/**
 * @param {any} runs
 * @param {number} seed
 * @param {number} seconds
 * @returns {import("./types.js").Simulation}
 */
export function simulation({ simulation: raw, ending, endings, hasOutputs }, seed, seconds) {
  const { states, symbols, last, outcome, trace, summaries, csv, warnings } = raw;
  /** @type {(row: any, at: number) => import("./types.js").Statistics} */
  const summary = (row, at) => ({ ...row, ...endings[at], input: named(symbols, row.input) });
  /** @type {(counts: number[], at: number) => { time: number, counts: Record<string, number> }} */
  const point = (counts, at) => ({ time: trace.times[at], counts: named(states, counts) });
  return {
    final: named(states, last),
    ...outcome,
    ...(ending && { ending }),
    hasOutputs,
    seed,
    seconds,
    statistics: summaries.map(summary),
    csv,
    warnings,
    ...(trace && { trace: trace.counts.map(point) }),
  };
}

/**
 * @param {any} built
 * @returns {import("./types.js").Written}
 */
export function written({ text, size, warnings, diagnostics }) {
  return {
    text,
    states: size.states,
    transitions: size.rules,
    warnings: [...diagnostics.map(describeDiagnostic), ...warnings],
  };
}

/** @param {import("./types.js").Counts} counts */
export function describeCounts(counts) {
  return Object.entries(counts)
    .flatMap(([name, count]) => (count > 0 ? [`${name} = ${count}`] : []))
    .join(", ");
}
