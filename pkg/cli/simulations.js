// What simulate found, in words.
import { describeCounts } from "../results.js";

/** @import { Flags } from "./arguments.js" */
/** @import { Statistics } from "../types.js" */
/** @typedef {Omit<import("../types.js").PartialSimulation, "csv" | "seconds">} Result */

const CUT_OFF = "A run that is cut off was not over, and says nothing about the outcome. --time raises the limit.";

/** @param {number | null | undefined} time */
export const rounded = (time) => (typeof time === "number" ? String(Number(time.toPrecision(4))) : "-");

/**
 * @param {Statistics} row
 * @param {Result} result
 */
function describeEndings(row, { measure, hasOutputs, hasGoals }) {
  const { runs, settledTrue, settledFalse, neverAgree, goalMet, goalMissed, reached, outOfReach, cutOff } = row;
  if (measure === "until") return [`${reached} reached the formula`, `${outOfReach} never can`];
  const missed = `${goalMissed} missed the goal`;
  if (measure === "silence" && !hasGoals) return [`${row.silent} fell silent`, ...never(runs - cutOff - row.silent)];
  if (!hasOutputs) return [`${goalMet} met the goal`, missed];
  return [
    `${settledTrue} true, ${settledFalse} false, ${neverAgree} without consensus`,
    ...(goalMissed > 0 ? [missed] : []),
  ];
}

/** @param {number} runs */
const never = (runs) => (runs > 0 ? [`${runs} did not`] : []);

/**
 * @param {Statistics} row
 * @param {Result} result
 */
function describeStatistics(row, result) {
  const { agents, input, runs, cutOff, meanTime, medianTime } = row;
  const outcomes = [...describeEndings(row, result), ...(cutOff > 0 ? [`${cutOff} cut off`] : [])];
  const convergence = result.hasOutputs ? "Convergence time" : "Time to the goal";
  const measure = { until: "Time until then", silence: "Time to silence", convergence }[
    result.measure ?? "convergence"
  ];
  const isEndless = result.measure === "silence" && meanTime === null;
  const times = isEndless
    ? "No run fell silent"
    : `${measure}: mean ${rounded(meanTime)}, median ${rounded(medianTime)}`;
  const given = describeCounts(input) && ` Input: ${describeCounts(input)}.`;
  return `${agents} agents, ${runs} runs: ${outcomes.join(", ")}. ${times}.${given}`;
}

/**
 * What the one run has come to, if there is anything to say beside its end.
 * @param {Result} result
 * @returns {string[]}
 */
function describeOutcome({ measure, hasOutputs, hasGoals, output, settled, ending }) {
  if (ending === "reached") return ["The formula holds"];
  if (ending === "outOfReach") return ["The formula can never hold"];
  if (ending === "goalMissed") return ["The goal is missed"];
  if (measure === "until") return ["The formula has not held yet"];
  if (measure === "silence")
    return hasGoals ? [ending === "cutOff" ? "Nothing is certain yet" : "The goal is met"] : [];
  if (ending === "noConsensus") return ["No consensus"];
  if (ending === "cutOff" && settled === null)
    return [hasOutputs ? "The agents do not agree yet" : "Nothing is certain yet"];
  const since = settled === null ? "" : ` since time ${rounded(settled)}`;
  return [hasOutputs ? `Output ${output}${since}` : `The goal is met${since}`];
}

/**
 * @param {Result} result
 * @param {Flags} flags
 */
export function describeSimulation(result, { sizes, runs = 1, until, untilStable }) {
  const { statistics, final, silent, ending, seed } = result;
  const time = `${result.hasRates ? "time" : "parallel time"} ${rounded(result.time)}`;
  if (statistics.length === 0) return [describeCounts(final), `Stopped at ${time}. Seed ${seed}.`];
  const note = statistics.some(({ cutOff }) => cutOff > 0) ? [CUT_OFF] : [];
  if (sizes || runs > 1) return [...statistics.map((row) => describeStatistics(row, result)), ...note, `Seed ${seed}.`];

  const end = silent ? "Silent" : (until || untilStable) && ending !== "cutOff" ? "Stopped" : "Cut off";
  return [
    describeCounts(final),
    [`${end} at ${time}`, ...describeOutcome(result), `Seed ${seed}.`].join(". "),
    ...note,
  ];
}
