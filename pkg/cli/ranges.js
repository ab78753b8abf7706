// `verify` for each value in some ranges.
import * as api from "../node.js";
import { EXIT, reportBadInput, worstOf } from "./messages.js";
import { interruption, withProgress } from "./progress.js";
import { printable, toStderr } from "./streams.js";

/** @import { EachOptions, Instance, Verification } from "../types.js" */

/**
 * Prints the results in the order of their values, each as soon as those before it are there.
 * @param {{ file: string, source: Uint8Array, options: EachOptions }} protocol
 * @param {(result: Verification) => void} report
 * @param {import("./outputs.js").Outputs} outputs
 */
export async function verifyRanges({ file, source, options }, report, outputs) {
  /** @type {Instance[]} */
  const arrived = [];
  let printed = 0;
  /** @type {(result: Instance, at: number) => void} */
  function onResult(result, at) {
    // After Ctrl+C, the values that were not begun would each add a line that says nothing.
    if (interruption.aborted && result.verdict === "unknown" && result.seconds === 0) return;
    arrived[at] = result;
    for (; arrived[printed]; printed++) {
      const next = arrived[printed];
      if (next.verdict === "error") reportBadInput(file, new api.InputError(next.diagnostics), outputs, next.params);
      else report(next);
    }
  }

  const describe = (/** @type {{ done: number, total: number }} */ at) => `${at.done} of ${at.total} values are done`;
  const { results, summary } = await withProgress(file, describe, (control) =>
    api.verifyEach(source, { ...options, ...control, onResult }),
  );
  if (outputs.isJson) toStderr(printable(`${file}: ${summary}\n`));
  else outputs.say(`${file}: ${summary}`);
  return worstOf(results.map((result) => EXIT[result.verdict]));
}
