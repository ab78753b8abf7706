// Turns the engine's results, which refer to states and rules by position, into the documented ones, which use names.
// Objects are built by fromEntries, for which a state called __proto__ is a key like any other.
import { describeDiagnostic } from "./errors.js";

/** @import * as Engine from "./engine-types.js" */

/**
 * @template T
 * @param {string[]} names
 * @param {T[]} values
 * @returns {Record<string, T>}
 */
export const named = (names, values) => Object.fromEntries(names.map((name, at) => [name, values[at]]));

/**
 * @param {Engine.Failing} failing
 * @returns {import("./types.js").Counterexample}
 */
function counterexample({ fault, input, smallest, runs, cycle, ends, steps }) {
  const rules = new Map(steps.map(({ id, pre, post }) => [id, { pre, post }]));
  const spell = (/** @type {number[]} */ run) => run.flatMap((id) => rules.get(id) ?? []);
  const extras = { fault, smallest, ends: ends.map((end) => Object.fromEntries(end)), cycle: spell(cycle) };
  return { input: Object.fromEntries(input), runs: runs.map(spell), ...extras };
}

/**
 * @param {Engine.BreakingStep} step
 * @returns {import("./types.js").BreakingStep}
 */
const breakingStep = ({ before, rule: { pre, post }, after }) => ({
  before: Object.fromEntries(before),
  rule: { pre, post },
  after: Object.fromEntries(after),
});

/**
 * @param {Engine.StatedLemma} lemma
 * @returns {import("./types.js").StatedLemma}
 */
const statedLemma = ({ counterexample: failing, step, ...rest }) => ({
  ...rest,
  ...(failing && { counterexample: counterexample(failing) }),
  ...(step && { step: breakingStep(step) }),
});

/**
 * @param {Engine.NextStep} gap
 * @returns {import("./types.js").NextStep}
 */
const nextStep = ({ input, configuration, candidate, ...rest }) => ({
  input: Object.fromEntries(input),
  configuration: Object.fromEntries(configuration),
  ...rest,
  ...(candidate && { candidate: { ...candidate, step: breakingStep(candidate.step) } }),
});

/**
 * @param {Engine.Verification} result
 * @param {number} seconds
 * @returns {import("./types.js").Verification}
 */
export function verification(result, seconds) {
  const { verdict, states, transitions, diagnostics, warnings, explanation, proof, stages: _, ...rest } = result;
  const {
    counterexample: failing,
    certificate,
    predicate,
    isPredicateProved,
    nextEffort,
    allValues,
    techniques,
    lemmas,
    nextStep: gap,
    ...plain
  } = rest;
  return {
    verdict,
    states,
    transitions,
    seconds,
    ...(predicate !== null && { predicate, proved: isPredicateProved }),
    ...(failing && { counterexample: counterexample(failing) }),
    ...(verdict === "unknown" && { reason: result.summary }),
    ...(nextEffort && { nextEffort }),
    ...(lemmas.length > 0 && { lemmas: lemmas.map(statedLemma) }),
    ...(gap && { nextStep: nextStep(gap) }),
    ...(allValues && {
      allParams: true,
      verifiedParams: allValues.verified.map((values) => Object.fromEntries(values)),
    }),
    ...(allValues?.params && { params: Object.fromEntries(allValues.params) }),
    ...(allValues?.line && { line: allValues.line }),
    ...plain,
    warnings: [...diagnostics.map(describeDiagnostic), ...warnings],
    explanation: explanation.map(({ notes, ...passage }) => ({
      ...passage,
      notes: notes.map(({ text, lines }) => ({ text, lines })),
    })),
    ...(proof && { proof: { text: proof.text, latex: proof.latex } }),
    ...(techniques.length > 0 && { techniques }),
    ...(certificate && { certificate }),
  };
}

/**
 * The result of a verification that was stopped.
 * @param {import("./errors.js").StoppedError} error
 * @param {Engine.Verifying | undefined} last the last progress report
 * @returns {import("./types.js").Verification}
 */
export function stopped({ message, seconds, failedToStart }, last) {
  const { states = 0, transitions = 0, techniques = [] } = last ?? {};
  const { solverCalls = 0, refinements = 0, correctUpTo = 1 } = last?.progress ?? {};
  const reason =
    message + (correctUpTo > 1 ? ` All inputs with up to ${correctUpTo} agents were explored, and are correct.` : "");
  /** @type {(run: Engine.TechniqueRun) => Engine.TechniqueRun} */
  const untilNow = (run) =>
    run.outcome === "running" ? { ...run, seconds: Math.max(0, seconds - run.startedAt) } : run;
  return {
    verdict: "unknown",
    states,
    transitions,
    seconds,
    checks: { layeredTermination: "unknown", strongConsensus: "unknown", correctness: "unknown" },
    reason,
    summary: reason,
    correctUpTo,
    solverCalls,
    refinements,
    warnings: [],
    explanation: [],
    ...(techniques.length > 0 && { techniques: techniques.map(untilNow) }),
    ...(failedToStart && { failedToStart }),
  };
}

/**
 * @param {Engine.Hint} found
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
 * @param {Engine.ParsedProtocol} parsed
 * @returns {import("./types.js").Protocol}
 */
export function protocol(parsed) {
  const { states, trueStates, inputs, leaders, transitions, probabilities, rates, diagnostics, ...rest } = parsed;
  const names = (/** @type {number[]} */ list) => list.map((state) => states[state]);
  return {
    ...rest,
    states,
    trueStates: names(trueStates),
    inputs: Object.fromEntries(inputs.map(([name, state]) => [name, states[state]])),
    leaders: names(leaders),
    transitions: transitions.map(([name, pre, post], at) => ({
      name,
      pre: names(pre),
      post: names(post),
      ...(probabilities && { probability: probabilities[at] }),
      ...(rates && { rate: rates[at] }),
    })),
    warnings: diagnostics.map(describeDiagnostic),
  };
}

/**
 * @param {Engine.Exploration} exploration
 * @param {number} seconds
 * @returns {import("./types.js").Exploration}
 */
export function exploration({ counterexample: failing, graph: _, ...rest }, seconds) {
  return { ...rest, seconds, ...(failing && { counterexample: counterexample(failing) }) };
}

/**
 * @param {import("./errors.js").StoppedError} error
 * @param {Engine.Exploring | undefined} last the last progress report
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
 * @param {Engine.Simulated | undefined} last the last progress report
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
  return {
    ...runsSoFar(last.partial, seed, seconds),
    ...(last.partial.simulation.outcome ?? { time }),
    ...(last.partial.ending && { ending: last.partial.ending }),
    stopped: `${message} ${done} of ${total} runs have ended.`,
  };
}

/**
 * @param {Engine.Runs} runs
 * @param {number} seed
 * @param {number} seconds
 * @returns {import("./types.js").Simulation}
 */
export function simulation(runs, seed, seconds) {
  const { outcome } = runs.simulation;
  if (!outcome || !runs.ending) throw new Error("The simulation ended without a run.");
  return { ...runsSoFar(runs, seed, seconds), ...outcome, ending: runs.ending };
}

/**
 * All that does not need a run to have ended.
 * @param {Engine.Runs} runs
 * @param {number} seed
 * @param {number} seconds
 */
function runsSoFar({ simulation, endings, hasOutputs, hasGoals, measure, hasRates, series }, seed, seconds) {
  const { states, symbols, last, trace, summaries, csv, warnings } = simulation;
  return {
    final: named(states, last),
    hasOutputs,
    hasGoals,
    measure,
    hasRates,
    seed,
    seconds,
    statistics: summaries.map((row, at) => ({ ...row, ...endings[at], input: named(symbols, row.input) })),
    csv,
    warnings,
    ...(series && { traceCsv: series }),
    ...(trace && {
      trace: trace.counts.map((counts, at) => ({ time: trace.times[at], counts: named(states, counts) })),
    }),
  };
}

/**
 * @param {Engine.Built} built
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
    .filter(([, count]) => count > 0)
    .map(([name, count]) => (/^agent\(.* = .*\)$/.test(name) ? `${count} × ${name}` : `${name} = ${count}`))
    .join(", ");
}
