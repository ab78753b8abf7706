// Turns the engine's results on speed into the documented ones.
import { describeDiagnostic } from "./errors.js";
import { named } from "./results.js";

/** @import * as Engine from "./engine-types.js" */

/**
 * @param {Partial<Engine.SpeedBound> & { summary: string }} found
 * @param {number} seconds
 * @returns {import("./types.js").SpeedBound}
 */
export function bound({ bound, summary, phase, growth, certificate, diagnostics = [] }, seconds) {
  const proof = certificate ? { certificate } : { reason: summary };
  return {
    bound: bound ?? null,
    summary,
    phase: phase ?? null,
    growth: growth ?? null,
    ...proof,
    seconds,
    warnings: diagnostics.map(describeDiagnostic),
  };
}

/**
 * @param {Partial<Engine.ExpectedTimes>} times
 * @param {boolean} isSweep whether it is about the slowest input of each size
 * @param {number} seconds
 * @returns {import("./types.js").ExactSpeed}
 */
export function exact(times, isSweep, seconds) {
  const { symbols = [], found = [], hasRates = false, stopped, warnings = [], diagnostics = [] } = times;
  /** @type {import("./types.js").Expectation[]} */
  const rows = found.map(([{ hasTinyProbability: _, ...row }, summary]) => ({
    ...row,
    input: named(symbols, row.input),
    summary,
  }));
  const last = rows.at(-1);
  const done = !last
    ? ""
    : isSweep
      ? `The slowest input of each size up to ${last.agents} agents was found.`
      : last.summary;
  const summary = [stopped, done].filter(Boolean).join(" ") || "The precondition admits no input of these sizes.";
  return {
    interactions: null,
    parallelTime: null,
    probabilities: null,
    ...last,
    ...(last?.measure === "until" && { probabilities: null }),
    hasRates,
    ...(isSweep && { sizes: rows }),
    summary,
    ...(stopped && { reason: stopped }),
    seconds,
    warnings: [...diagnostics.map(describeDiagnostic), ...warnings],
  };
}
