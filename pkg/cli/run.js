// simulate and explore: the commands that work on concrete inputs.
import * as api from "../node.js";
import { READ_FLAGS, UsageError } from "./arguments.js";
import { read, readOptions } from "./files.js";
import { describeCounts, describeRuns, EXIT, say, sayJson, warn } from "./output.js";

/** @import { Command } from "./arguments.js" */

/** @param {number | null} time */
const rounded = (time) => (time === null ? "-" : String(Number(time.toPrecision(4))));

/** @param {import("../types.js").Statistics} row */
function describeStatistics({ agents, runs, endedTrue, endedFalse, noConsensus, meanTime, medianTime }) {
  const outcomes = `${endedTrue} true, ${endedFalse} false, ${noConsensus} without consensus`;
  return `${agents} agents, ${runs} runs: ${outcomes}. Convergence time: mean ${rounded(meanTime)}, median ${rounded(medianTime)}.`;
}

/** @type {Command} */
export const simulate = {
  operands: "FILE --input A=510,B=490",
  count: [1, 1],
  does: "Runs the protocol with uniformly chosen agents, until it falls silent or the time is up.",
  flags: ["input", "seed", "time", "runs", "sizes", "json", "csv", "param", "timeout"],
  async run([file], flags) {
    if (!flags.input) throw new UsageError("simulate needs an input, such as --input A=510,B=490.");
    if (flags.json && flags.csv) throw new UsageError("Choose one of --json and --csv.");
    const { seed, time, runs, sizes } = flags;
    const options = { ...(await readOptions(flags)), input: flags.input.join(","), seed, time, runs, sizes };
    const { csv, seconds: _, ...result } = await api.simulate(await read(file), options);
    warn(file, result.warnings);
    if (flags.json) sayJson({ file, ...result });
    else if (flags.csv) process.stdout.write(csv);
    else if (sizes || (runs ?? 1) > 1) say(...result.statistics.map(describeStatistics), `Seed ${result.seed}.`);
    else {
      const opinion =
        result.output === null ? "No consensus" : `Output ${result.output} since time ${rounded(result.settled)}`;
      const end = `${result.silent ? "Silent" : "Cut off"} at parallel time ${rounded(result.time)}`;
      say(describeCounts(result.final), `${end}. ${opinion}. Seed ${result.seed}.`);
    }
    return 0;
  },
};

/** @type {Command} */
export const explore = {
  operands: "FILE --input A=3,B=2 | --up-to N",
  count: [1, 1],
  does: "Checks one input, or all up to a size, exactly and without z3.",
  flags: ["input", "up-to", "memory", "json", ...READ_FLAGS, "timeout"],
  async run([file], flags) {
    if (Boolean(flags.input) === Boolean(flags.upTo)) throw new UsageError("explore needs one of --input and --up-to.");
    const options = {
      ...(await readOptions(flags)),
      input: flags.input?.join(","),
      upTo: flags.upTo,
      megabytes: flags.memory,
    };
    const result = await api.explore(await read(file), options);
    if (flags.json) sayJson({ file, ...result });
    else say(`${file}: ${result.summary}`, ...(result.counterexample ? describeRuns(result.counterexample) : []));
    return EXIT[result.verdict];
  },
};
