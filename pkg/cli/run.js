// simulate and explore: the commands that work on concrete inputs.
import { forSpreadsheets } from "../csv.js";
import { StoppedError } from "../errors.js";
import * as api from "../node.js";
import { OUT_FLAGS, READ_FLAGS, UsageError } from "./arguments.js";
import { read, readOptions, refuseInputs } from "./files.js";
import { report, STATISTICS, TRACE } from "./kinds.js";
import { describeRuns, EXIT, warn } from "./messages.js";
import { grouped, withProgress } from "./progress.js";
import { describeSimulation, rounded } from "./simulations.js";
import { printable, toStderr } from "./streams.js";

/** @import { Command } from "./arguments.js" */
/** @import { Exploration, PartialSimulation } from "../types.js" */

/**
 * What a job found, even if it was stopped.
 * @param {unknown} error
 */
function partial(error) {
  if (error instanceof StoppedError && error.partial) return error.partial;
  throw error;
}

/** @type {Command} */
export const simulate = {
  operands: "FILE --input A=510,B=490",
  count: [1, 1],
  does: "Runs the protocol with uniformly chosen agents, until it falls silent or the time is up.",
  flags: [
    ...["input", "seed", "time", "until", "until-stable", "runs", "sizes", "json", "csv", "trace", "every"],
    ...["param", "timeout", ...OUT_FLAGS],
  ],
  writes: (flags) => ({ out: flags.csv ? STATISTICS : flags.trace && !flags.json ? TRACE : report(flags) }),
  async run([file], flags, outputs) {
    if (flags.json && flags.csv) throw new UsageError("Choose one of --json and --csv.");
    if (flags.trace && flags.csv)
      throw new UsageError("Choose one of --trace and --csv. Each prints a table of its own.");
    if (flags.every && !flags.trace) throw new UsageError("--every is for --trace.");
    if (flags.until && flags.untilStable) throw new UsageError("Choose one of --until and --until-stable.");
    const { seed, time, runs, sizes, until, untilStable, trace, every } = flags;
    const input = flags.input?.join(",");
    const options = { ...(await readOptions(flags)), input, seed, time, runs, sizes, until, untilStable, trace, every };
    const source = await read(file);
    if (!input) await refuseInputs(source, options, "simulate needs an input, such as --input A=510,B=490.");

    /** @type {(at: { done: number, total: number, time: number }) => string} */
    const describe = (at) =>
      at.total > 1 ? `${grouped(at.done)} of ${grouped(at.total)} runs are done` : `at time ${rounded(at.time)}`;
    /** @type {PartialSimulation} */
    const found = await withProgress(file, describe, (control) =>
      api.simulate(source, { ...options, ...control }),
    ).catch((error) => /** @type {PartialSimulation} */ (partial(error)));

    const { csv, seconds: _, ...result } = found;
    warn(file, [...result.warnings, ...(result.stopped ? [result.stopped] : [])]);
    if (flags.json) outputs.sayJson({ file, ...result });
    else if (flags.csv) outputs.print(outputs.isSaved ? forSpreadsheets(csv) : csv);
    else if (!trace) outputs.say(...describeSimulation(result, flags));
    else if (result.traceCsv) {
      outputs.print(outputs.isSaved ? forSpreadsheets(result.traceCsv) : result.traceCsv);
      toStderr(printable(`${describeSimulation(result, flags).join("\n")}\n`));
    } else warn(file, ["The runs are not complete, so no trace is written."]);
    return result.stopped ? EXIT.unknown : 0;
  },
};

/** @type {Command} */
export const explore = {
  operands: "FILE --input A=3,B=2 | --up-to N",
  count: [1, 1],
  does: "Checks one input, or all up to a size, exactly and without z3.",
  flags: ["input", "up-to", "memory", "json", ...READ_FLAGS, "timeout", ...OUT_FLAGS],
  writes: (flags) => ({ out: report(flags) }),
  async run([file], flags, outputs) {
    const needsOne = "explore needs one of --input and --up-to.";
    if (flags.input && flags.upTo) throw new UsageError(needsOne);
    const options = {
      ...(await readOptions(flags)),
      input: flags.upTo ? undefined : (flags.input?.join(",") ?? ""),
      upTo: flags.upTo,
      megabytes: flags.memory,
    };
    const source = await read(file);
    if (!flags.input && !flags.upTo) await refuseInputs(source, options, needsOne);

    /** @type {(at: { agents: number, configurations: number }) => string} */
    const describe = (at) => `${grouped(at.agents)} agents, ${grouped(at.configurations)} configurations so far`;
    const result = await withProgress(file, describe, (control) =>
      api.explore(source, { ...options, ...control }),
    ).catch((error) => /** @type {Exploration} */ (partial(error)));

    if (flags.json) outputs.sayJson({ file, ...result });
    else
      outputs.say(`${file}: ${result.summary}`, ...(result.counterexample ? describeRuns(result.counterexample) : []));
    return EXIT[result.verdict];
  },
};
