// Exit codes, warnings, errors and counterexamples, as the commands print them.
import { describeDiagnostic, InputError } from "../errors.js";
import { describeParams } from "../ranges.js";
import { describeCounts } from "../results.js";
import { printable, toStderr } from "./streams.js";

export const EXIT = { verified: 0, refuted: 1, error: 2, unknown: 3, interrupted: 130 };
const SHOWN_STEPS = 40;

/**
 * @param {string} file
 * @param {string[]} warnings
 */
export function warn(file, warnings) {
  for (const warning of warnings) toStderr(printable(`${file}: warning: ${warning}\n`));
}

/**
 * The exit code for several results.
 * @param {number[]} codes
 */
export const worstOf = (codes) =>
  [EXIT.error, EXIT.refuted, EXIT.unknown].find((code) => codes.includes(code)) ?? EXIT.verified;

/**
 * Reports an InputError, and passes any other on.
 * @param {string} file
 * @param {unknown} error
 * @param {import("./outputs.js").Outputs} outputs
 * @param {Record<string, number>} [params] the values for which it is one, of several that are tried
 */
export function reportBadInput(file, error, outputs, params) {
  if (!(error instanceof InputError)) throw error;
  for (const diagnostic of error.diagnostics.filter(({ severity }) => severity !== "warning")) {
    const { within, line, column, message } = diagnostic;
    const located = within
      ? `${file}: error: ${describeDiagnostic(diagnostic)}`
      : `${file}:${line}:${column}: error: ${message}`;
    const values = params ? ` (for ${describeParams(params)})` : "";
    toStderr(`${printable(within === "file" ? `error: ${message}` : located + values)}\n`);
  }
  if (outputs.isJson)
    outputs.sayJson({ file, params, verdict: "error", error: error.message, diagnostics: error.diagnostics });
  return EXIT.error;
}

/** @param {import("../types.js").Counterexample} counterexample */
export function describeRuns({ runs, cycle, ends }) {
  /** @param {import("../types.js").Step[]} run */
  const steps = (run) => [
    ...run.slice(0, SHOWN_STEPS).map(({ pre, post }) => `    ${pre.join(", ")} -> ${post.join(", ")}`),
    ...(run.length > SHOWN_STEPS ? [`    ... and ${run.length - SHOWN_STEPS} more steps (--json lists all)`] : []),
  ];
  const title = (/** @type {number} */ at) =>
    `  Run${runs.length > 1 ? ` ${at + 1}` : ""}, ending in ${describeCounts(ends[at])}:`;
  return [
    ...runs.flatMap((run, at) => [
      title(at),
      ...(run.length > 0 ? steps(run) : ["    (no steps: this is the input itself)"]),
    ]),
    ...(cycle.length > 0 ? ["  Then, again and again:", ...steps(cycle)] : []),
  ];
}
